import { type Encoded, encodeOrRaise } from "../../codec/encoding";
import { runtimeCodecOf } from "../../codec/codecSource";
import { raise } from "../../codec/raise";
import { expectOptions, expectSchema } from "../../codec/schema/define";
import { signatureOf } from "../../codec/schema/fingerprint";
import type { Schema } from "../../codec/schema/Schema";
import { asDefinition, type Member } from "../../messaging/Definition";
import { warnAtCaller } from "../../scheduling/warnAtCaller";
import { createByteChannel, currentSide, limits } from "../../transport";
import { REQUEST_LIMIT } from "./change/requests";
import { PropertyClient } from "./client/PropertyClient";
import { METHODS, playerOf, sharedSetter, type Target } from "./methods";
import { warnOfKey, warnOfPlayer } from "./mistakes";
import { rootPath } from "./Path";
import { PropertyServer } from "./server/PropertyServer";
import type { Property, PropertyOptions } from "./types";
import { rounded } from "./value/exportValue";
import { importValue } from "./value/importValue";
import { adoptCodec } from "./value/wireCodecs";

function createApi(target: Target, schema: Schema, client?: PropertyClient): object {
	const path = rootPath(schema);
	const api: Record<string, Callback> = {};
	for (const [name, method] of pairs(METHODS)) api[name] = method(target, path);
	return {
		...api,
		set: sharedSetter("set", true)(target, path),
		clearFor: (given: unknown, extra: unknown) => {
			const player = playerOf(target, "clearFor", given);
			warnOfKey(target.name, "clearFor", path, extra);
			if (player !== undefined) target.server!.clearFor(player);
		},
		isReady: (extra: unknown) => {
			warnOfPlayer(target.name, "isReady", client === undefined, extra);
			return client?.isReady ?? true;
		},
		waitUntilReady: (extra: unknown) => {
			warnOfPlayer(target.name, "waitUntilReady", client === undefined, extra);
			if (typeIs(extra, "number"))
				warnAtCaller(`${target.name}.waitUntilReady takes no timeout. To give up, poll isReady().`);
			client?.waitUntilReady();
			return target.view.get(path);
		},
	};
}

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
		deliver: (message: Encoded, player) =>
			client !== undefined ? client.receive(message) : server!.requests.answer(message, player!),
	});
	const client: PropertyClient | undefined =
		side === "client" ? new PropertyClient(channel, schema, rounded(schema, initial)) : undefined;
	const server: PropertyServer | undefined =
		side === "client" ? undefined : new PropertyServer(channel, schema, initial);
	const owner = client ?? server!;
	return {
		api: createApi({ name, view: owner.view, server, isEditing: side === "edit" }, schema, client),
		channels: [channel],
		codecs: [{ name, schema, use: (codec) => adoptCodec(schema, codec) }],
		start: side === "edit" ? undefined : () => owner.start(),
	};
}

function isFormat(value: unknown): boolean {
	return typeIs(value, "table") && typeIs(rawget(value, "saveString"), "function");
}

/** Describes a value that the server sets and clients see, for `defineNamespace`. */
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
		signature: () => signatureOf(schema),
		create: (name, id) => createProperty(name, id, schema, defaultValue),
	});
}
