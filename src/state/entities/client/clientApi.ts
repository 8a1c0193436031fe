import { raise } from "../../../codec/raise";
import type { Row } from "../../../codec/stream/lists";
import { belongsTo } from "../../../transport";
import { refuseColon } from "../refuseColon";
import { warnOfSurplus } from "../surplus";
import type { ClientApi, EntityId } from "../types";
import type { Layout } from "../values/Layout";
import { newestValue } from "../values/readValue";
import { EntityClient } from "./EntityClient";

function clientApi({ layout, present, events, picture, titles, steering }: EntityClient): ClientApi {
	const name = layout.name;
	const find = (id: EntityId) => present.get(id) ?? refuseColon(name, id);
	const refuseOwners = (): never => raise(`${name} has no owners. Give defineEntities the option owned.`);
	return {
		get: (id, surplus?: unknown, list?: unknown) => {
			const history = find(id);
			if (surplus !== undefined) warnOfSurplus(name, "get", list);
			return newestValue(layout, history);
		},
		ids: () => [...present].map(([id]) => id),
		getOwner: (id) => titles?.ownerOf(find(id)),
		update:
			steering !== undefined
				? (id, fields, clear) => steering.update(id, fields as Row, clear)
				: belongsTo("server", `${name}.update`),
		onAdded: events.methodFor("added", present),
		onChanged: events.methodFor("changed"),
		onRemoved: events.methodFor("removed"),
		onAppeared: events.methodFor("appeared", picture.drawn, (history) => picture.valueOf(history)),
		onVanished: events.methodFor("vanished"),
		onOwnerChanged:
			titles !== undefined ? events.methodFor("ownerChanged", titles.owned, titles.ownerOf) : refuseOwners,
		onCorrected: titles !== undefined ? events.methodFor("corrected") : refuseOwners,
		sample: picture.createSample() as ClientApi["sample"],
		viewTime: () => picture.clock.now(),
	};
}

export function createClient(layout: Layout, firstId: number): [EntityClient, ClientApi] {
	const client = new EntityClient(layout, firstId);
	return [client, clientApi(client)];
}
