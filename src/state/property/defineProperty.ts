import { type Encoded, encodeOrRaise } from "../../codec/encoding";
import { runtimeCodecOf } from "../../codec/codecSource";
import { raise } from "../../codec/raise";
import { expectOptions, expectSchema } from "../../codec/schema/define";
import { signatureOf } from "../../codec/schema/fingerprint";
import type { Schema } from "../../codec/schema/Schema";
import { loadLater } from "../../loading/loadLater";
import { asDefinition, type Member } from "../../messaging/Definition";
import { createByteChannel, currentSide, limits } from "../../transport";
import { REQUEST_LIMIT } from "./change/requests";
import type * as ClientSide from "./client/createClientSide";
import type { PropertySide } from "./Part";
import type * as ServerSide from "./server/createServerSide";
import type { Property, PropertyOptions } from "./types";
import { importValue } from "./value/importValue";
import { adoptCodec } from "./value/wireCodecs";
import { checkHiddenParts, publicSchemaOf } from "./visibility/publicSchema";
import type { HasHidden, Visible } from "./visibility/types";

const clientSide = loadLater<typeof ClientSide>("state/property/client/createClientSide");
const serverSide = loadLater<typeof ServerSide>("state/property/server/createServerSide");

function createProperty(name: string, id: number, schema: Schema, defaultValue: unknown): Member {
	const maxDepth = limits.maxDepth;
	encodeOrRaise(`${name}'s default`, schema, runtimeCodecOf(schema), defaultValue, { maxDepth, refusesNaN: false });
	const initial = importValue(schema, defaultValue, maxDepth);

	const side = currentSide();
	const channel = createByteChannel({
		id,
		name,
		reliability: "reliable",
		acceptsClients: true,
		isState: true,
		rateLimit: REQUEST_LIMIT,
		deliver: (message: Encoded, player) => own.receive(message, player),
	});
	const own: PropertySide =
		side === "client"
			? clientSide().createClientSide(channel, schema, initial)
			: serverSide().createServerSide(channel, schema, initial, side === "edit");
	const sent = publicSchemaOf(schema);
	return {
		api: own.api,
		channels: [channel],
		codecs: [{ name, schema: sent, use: (codec) => adoptCodec(sent, codec) }],
		start: own.start,
	};
}

function isFormat(value: unknown): boolean {
	return typeIs(value, "table") && typeIs(rawget(value, "saveString"), "function");
}

/** Describes a value that the server sets and clients see, for `defineNamespace`. */
export function defineProperty<T>(
	options: PropertyOptions<T> & (true extends HasHidden<T> ? unknown : never),
): Property<T, Visible<T>>;
export function defineProperty<T>(options: PropertyOptions<T>): Property<T>;
export function defineProperty<T>(options: PropertyOptions<T>): Property<T> {
	expectOptions(options, ["value", "default"], "defineProperty");
	if (isFormat(options.value)) {
		raise("defineProperty: value must be a data type, got a format. Pass the `value` of its newest version.");
	}
	const schema = expectSchema(options.value, "defineProperty: value");
	const defaultValue = options.default;
	return asDefinition({
		section: "properties",
		idCount: 1,
		signature: () => {
			checkHiddenParts(schema);
			return signatureOf(publicSchemaOf(schema));
		},
		create: (name, id) => createProperty(name, id, schema, defaultValue),
	});
}
