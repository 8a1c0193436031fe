//!native
//!optimize 2
import { raise } from "../../../codec/raise";
import { expectFunction, expectOptions } from "../../../codec/schema/define";
import { show } from "../../../codec/show";
import type { Row } from "../../../codec/stream/lists";
import { expectPlayer, isPresent } from "../../../transport/server";
import { readSpeeds } from "../speeds";
import { warnOfSurplus } from "../surplus";
import type { Audience as GivenAudience, EntityId, ServerApi } from "../types";
import { expectFields } from "../values/fillDraft";
import { newestValue, valueAt } from "../values/readValue";
import { serverTime, stampAt } from "../values/Timeline";
import type { Audience, Entity, Point } from "./Entity";
import { readFocus } from "./focus";
import { setOwner } from "./owners";
import { stampNow, stampWrite, type Store } from "./Store";
import { encodeId, findEntity, isAfterBirth, removeEntity, writeEntity } from "./writeEntity";

const REWIND_SECONDS = 1;

function readAudience(audience: GivenAudience, place: string): Audience {
	expectOptions(audience, ["only", "except"], place);
	const isOnly = audience.only !== undefined;
	if (isOnly === (audience.except !== undefined))
		raise(`${place} takes one of only and except, or nil for everyone.`);
	const given = audience.only ?? audience.except;
	if (!typeIs(given, "table")) raise(`${place} needs a list or a set of players, got ${show(given)}.`);
	const players = new Set<Player>();
	for (const [key, entry] of given as unknown as Map<unknown, unknown>) {
		const player = expectPlayer(typeIs(key, "number") ? entry : key, place);
		if (entry !== false && isPresent(player)) players.add(player);
	}
	return { players, isOnly };
}

function ownerApi(store: Store): Pick<ServerApi, "getOwner" | "setOwner" | "setMaxSpeed" | "setValidator"> {
	const { name, owned } = store.layout;
	const expectOwned = () => owned ?? raise(`${name} has no owners. Give defineEntities the option owned.`);
	const expectEntity = (id: EntityId, method: string): Entity =>
		findEntity(store, id) ?? raise(`${name}: ${method} found no entity ${show(id)}. Add it with set first.`);
	return {
		getOwner: (id) => findEntity(store, id)?.owner?.player,
		setOwner: (id, player) => {
			expectOwned();
			const entity = expectEntity(id, "setOwner");
			if (player !== undefined) expectPlayer(player, `${name}: setOwner`);
			setOwner(store, entity, player !== undefined && isPresent(player) ? player : undefined);
		},
		setMaxSpeed: (id, given) => {
			const { places, maxSpeed } = expectOwned();
			const entity = expectEntity(id, "setMaxSpeed");
			const speeds =
				given !== undefined ? readSpeeds(given, places, `${name}: setMaxSpeed`, maxSpeed) : undefined;
			if (speeds !== entity.maxSpeed)
				entity.owner?.referee.noteSpeedChange(entity.maxSpeed ?? maxSpeed, stampNow(store));
			entity.maxSpeed = speeds;
		},
		setValidator: (validator) => {
			expectOwned();
			if (validator !== undefined) expectFunction(validator, `${name}: the validator`);
			store.validator = validator;
		},
	};
}

export function serverApi(store: Store, setFocus: (player: Player, focus: Point | undefined) => void): ServerApi {
	const { layout, records, audiences } = store;
	const name = layout.name;
	const focusPlace = `${name}: setFocus`;
	return {
		...ownerApi(store),
		get: (id, surplus?: unknown, list?: unknown) => {
			const entity = findEntity(store, id);
			if (surplus !== undefined) warnOfSurplus(name, "get", list);
			return newestValue(layout, entity);
		},
		ids: (surplus?: unknown) => {
			if (typeIs(surplus, "Instance")) warnOfSurplus(name, "ids");
			return [...records].map(([id]) => id);
		},
		set: (id, value, surplus?: unknown) => {
			writeEntity(store, id, value as Row, "set");
			if (surplus !== undefined) warnOfSurplus(name, "set");
		},
		update: (id, fields, clear) =>
			writeEntity(store, id, fields as Row, "update", expectFields(layout, id, fields, "update", clear)),
		teleport: (id, fields, clear) =>
			writeEntity(store, id, fields as Row, "teleport", expectFields(layout, id, fields, "teleport", clear)),
		remove: (id, surplus?: unknown, list?: unknown) => {
			removeEntity(store, id);
			if (surplus !== undefined) warnOfSurplus(name, "remove", list);
		},
		setFocus: (player, position, surplus?: unknown) => {
			const focus = readFocus(player, position, focusPlace);
			if (surplus !== undefined) warnOfSurplus(name, "setFocus");
			setFocus(player, focus);
		},
		setAudience: (id, given, surplus?: unknown) => {
			const entity = findEntity(store, id);
			if (entity === undefined) encodeId(layout, id);
			const audience = given !== undefined ? readAudience(given, `${name}: setAudience`) : undefined;
			if (surplus !== undefined) warnOfSurplus(name, "setAudience");
			if (audience !== undefined) audiences.set(id, audience);
			else audiences.delete(id);
			if (entity === undefined) return;
			if (!store.formerAudiences.has(entity.record)) store.formerAudiences.set(entity.record, entity.audience);
			entity.audience = audience ?? false;
			if (isAfterBirth(layout, entity.record, stampWrite(store))) entity.hasChangedAudience = true;
			store.hooks.reconsider(entity.record);
		},
		rewind: (id, time, surplus?: unknown) => {
			const entity = findEntity(store, id);
			if (!typeIs(time, "number") || time !== time) raise(`${name}: rewind needs a time, got ${show(time)}.`);
			if (surplus !== undefined) warnOfSurplus(name, "rewind");
			if (entity === undefined) return undefined;
			// The time usually comes from a client, which must not be able to reach further back.
			return valueAt(
				layout,
				entity,
				store.timeline,
				stampAt(store.timeline, math.max(time, serverTime() - REWIND_SECONDS)),
			);
		},
	};
}
