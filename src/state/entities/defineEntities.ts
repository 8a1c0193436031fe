import { signatureOf } from "../../codec/schema/fingerprint";
import { asDefinition, type Member } from "../../messaging/Definition";
import { belongsTo, currentSide } from "../../transport";
import { clientApi } from "./client/clientApi";
import { EntityClient } from "./client/EntityClient";
import { editApi } from "./editApi";
import { EntityServer } from "./server/EntityServer";
import { serverApi } from "./server/serverApi";
import { readSettings, type Settings } from "./Settings";
import type { Entities, EntitiesOptions, EntityId } from "./types";
import { createLayout } from "./values/Layout";

const METHODS = {
	server: ["set", "update", "teleport", "remove", "setFocus", "setAudience", "rewind"],
	client: ["onAdded", "onChanged", "onRemoved", "sample", "viewTime"],
};

function refusals(name: string, owner: "server" | "client"): Record<string, Callback> {
	const api: Record<string, Callback> = {};
	for (const method of METHODS[owner]) api[method] = belongsTo(owner, `${name}.${method}`);
	return api;
}

function createEntities(name: string, firstId: number, settings: Settings): Member {
	const layout = createLayout(name, settings);
	if (currentSide() === "edit") return { api: editApi(layout), channels: [], codecs: [] };
	if (currentSide() === "server") {
		const server = new EntityServer(layout, firstId);
		const own = serverApi(server.store, (player, focus) => server.setFocus(player, focus));
		const api = { ...refusals(name, "client"), ...own };
		return { api, channels: server.channels, codecs: [], start: () => server.start() };
	}
	const client = new EntityClient(layout, firstId);
	const api = { ...refusals(name, "server"), ...clientApi(client) };
	return { api, channels: client.channels, codecs: [], start: () => client.start() };
}

/** Describes many records that change all the time, of which each player needs only some, for `defineNamespace`. */
export function defineEntities<T extends object, Id extends EntityId = number>(
	options: EntitiesOptions<T, Id>,
): Entities<T, Id> {
	const settings = readSettings(options);
	const { schema, idSchema, rate, blends } = settings;
	const smooth = [...blends].map(([field]) => field).sort();
	return asDefinition({
		section: "entities",
		idCount: 2,
		signature: () => `${signatureOf(schema)} ${signatureOf(idSchema)} ${rate} ${smooth.join(",")}`,
		create: (name, firstId) => createEntities(name, firstId, settings),
	});
}
