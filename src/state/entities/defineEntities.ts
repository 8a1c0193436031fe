import { signatureOf } from "../../codec/schema/fingerprint";
import { refuseHiddenParts } from "../../codec/schema/visibility";
import { loadLater } from "../../loading/loadLater";
import { asDefinition, type Member } from "../../messaging/Definition";
import { belongsTo, currentSide } from "../../transport";
import type * as ClientSide from "./client/clientApi";
import { type Picture, registerSet, shareClock } from "./drawnWith";
import type * as EditSide from "./editApi";
import type * as ServerSide from "./server/EntityServer";
import { readSettings, type Settings } from "./Settings";
import type { Entities, EntitiesOptions, EntityId } from "./types";
import { createLayout, type Layout } from "./values/Layout";
import { sequenceBitsOf } from "./wire/moves";

const serverSide = loadLater<typeof ServerSide>("state/entities/server/EntityServer");
const clientSide = loadLater<typeof ClientSide>("state/entities/client/clientApi");
const editSide = loadLater<typeof EditSide>("state/entities/editApi");

const METHODS = {
	server: [
		"set",
		"teleport",
		"remove",
		"setFocus",
		"setAudience",
		"rewind",
		"setOwner",
		"setMaxSpeed",
		"setValidator",
	],
	client: [
		"onAdded",
		"onChanged",
		"onRemoved",
		"onAppeared",
		"onVanished",
		"onOwnerChanged",
		"onCorrected",
		"sample",
		"viewTime",
	],
};

function refusals(name: string, owner: "server" | "client"): Record<string, Callback> {
	const api: Record<string, Callback> = {};
	for (const method of METHODS[owner]) api[method] = belongsTo(owner, `${name}.${method}`);
	return api;
}

function createSide(layout: Layout, firstId: number): Omit<Member, "codecs"> & { readonly picture?: Picture } {
	if (currentSide() === "edit") return { api: editSide().editApi(layout), channels: [] };
	if (currentSide() === "server") {
		const server = new (serverSide().EntityServer)(layout, firstId);
		return {
			api: { ...refusals(layout.name, "client"), ...server.api() },
			channels: server.channels,
			start: () => server.start(),
		};
	}
	const [client, own] = clientSide().createClient(layout, firstId);
	const api = { ...refusals(layout.name, "server"), ...own };
	return { api, channels: client.channels, start: () => client.start(), picture: client.picture };
}

function createEntities(name: string, firstId: number, settings: Settings): Member {
	const { api, channels, start, picture } = createSide(createLayout(name, settings), firstId);
	registerSet(name, picture ?? false);
	const startDrawn = (): void => {
		if (settings.drawnWith !== undefined) shareClock(name, settings.drawnWith);
		start?.();
	};
	return { api, channels, codecs: [], start: startDrawn };
}

/** All that the two sides must agree on. */
function describe(settings: Settings): string {
	const { schema, idSchema, rate, blends, owned } = settings;
	const smooth = [...blends].map(([field]) => field).sort();
	const value = signatureOf(refuseHiddenParts(schema, "defineEntities: value", true));
	const text = `${value} ${signatureOf(idSchema)} ${rate} ${smooth.join(",")}`;
	return owned !== undefined ? `${text} ${[...owned.fields].sort().join(",")} ${sequenceBitsOf(settings)}` : text;
}

/** Describes many records that change all the time, of which each player needs only some, for `defineNamespace`. */
export function defineEntities<T extends object, Id extends EntityId = number>(
	options: EntitiesOptions<T, Id>,
): Entities<T, Id> {
	const settings = readSettings(options);
	return asDefinition({
		section: "entities",
		idCount: settings.owned !== undefined ? 3 : 2,
		signature: () => describe(settings),
		create: (name, firstId) => createEntities(name, firstId, settings),
	});
}
