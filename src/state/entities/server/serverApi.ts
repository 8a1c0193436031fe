//!native
//!optimize 2
import { raise } from "../../../codec/raise";
import { expectOptions } from "../../../codec/schema/define";
import { show } from "../../../codec/show";
import type { Row } from "../../../codec/stream/lists";
import { expectPlayer, isPresent } from "../../../transport/server";
import { warnOfSurplus } from "../surplus";
import type { Audience as GivenAudience, EntitiesApi } from "../types";
import { newestValue, valueAt } from "../values/readValue";
import { serverTime } from "../values/Timeline";
import type { Audience, Point } from "./Entity";
import { createFieldCheck } from "./fillDraft";
import type { Store } from "./Store";
import { encodeId, findEntity, removeEntity, writeEntity } from "./writeEntity";

const REWIND_SECONDS = 1;

type ServerApi = Omit<EntitiesApi, "onAdded" | "onChanged" | "onRemoved" | "sample" | "viewTime">;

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

function readFocus(position: unknown, place: string): Point {
	if (typeIs(position, "Vector3")) return { x: position.X, y: position.Y, z: position.Z };
	if (typeIs(position, "Vector2")) return { x: position.X, y: 0, z: position.Y };
	raise(`${place} needs a Vector3, a Vector2 or nil, got ${show(position)}.`);
}

export function serverApi(store: Store, setFocus: (player: Player, focus: Point | undefined) => void): ServerApi {
	const { layout, records, audiences } = store;
	const name = layout.name;
	const expectFields = createFieldCheck(layout);
	const focusPlace = `${name}: setFocus`;
	return {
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
		update: (id, fields, surplus?: unknown) => {
			expectFields(id, fields, "update");
			writeEntity(store, id, fields as Row, "update");
			if (surplus !== undefined) warnOfSurplus(name, "update");
		},
		teleport: (id, fields, surplus?: unknown) => {
			expectFields(id, fields, "teleport");
			writeEntity(store, id, fields as Row, "teleport");
			if (surplus !== undefined) warnOfSurplus(name, "teleport");
		},
		remove: (id, surplus?: unknown, list?: unknown) => {
			removeEntity(store, id);
			if (surplus !== undefined) warnOfSurplus(name, "remove", list);
		},
		setFocus: (player, position, surplus?: unknown) => {
			expectPlayer(player, focusPlace);
			const focus = position !== undefined ? readFocus(position, focusPlace) : undefined;
			if (surplus !== undefined) warnOfSurplus(name, "setFocus");
			setFocus(player, isPresent(player) ? focus : undefined);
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
			store.reconsider(entity.record);
		},
		rewind: (id, time, surplus?: unknown) => {
			const entity = findEntity(store, id);
			if (!typeIs(time, "number") || time !== time) raise(`${name}: rewind needs a time, got ${show(time)}.`);
			if (surplus !== undefined) warnOfSurplus(name, "rewind");
			if (entity === undefined) return undefined;
			// The time usually comes from a client, which must not be able to reach further back.
			return valueAt(layout, entity, store.timeline, math.max(time, serverTime() - REWIND_SECONDS));
		},
	};
}
