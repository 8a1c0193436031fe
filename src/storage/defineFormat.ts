import { fromBase64, toBase64 } from "../codec/bytes/base64";
import { crc32 } from "../codec/bytes/crc32";
import { runtimeCodecOf } from "../codec/codecSource";
import { encodeOrRaise, STORED_RULES, tryRead } from "../codec/encoding";
import { raise } from "../codec/raise";
import { expectFunction, expectList, expectOptions, expectSchema } from "../codec/schema/define";
import { signatureOf } from "../codec/schema/fingerprint";
import type { Carrying, DataType, Infer, Schema } from "../codec/schema/Schema";
import type { Copying } from "../codec/schema/valueTypes";
import { isReference, schemasIn } from "../codec/schema/walk";
import { show } from "../codec/show";
import { openEnvelope, sealEnvelope } from "./envelope";

/** Saves and loads values of the newest version, `T`. */
export interface Format<T> extends Carrying<T> {
	/** Returns the value as a save of the newest version. */
	readonly save: Copying<[value: T], buffer>;
	/** Returns the same save as Base64 text. */
	readonly saveString: Copying<[value: T], string>;
	/** Returns the value in a save of any version, migrated to the newest. Raises when it cannot. */
	readonly load: (save: buffer | string) => T;
}

type Previous<Values extends readonly unknown[], Position> = Position extends keyof [never, ...Values]
	? [never, ...Values][Position]
	: never;

// As a conditional type this is resolved before the function's body is checked, which keeps literals in its result.
type Migrate<From, To> = [To] extends [DataType<infer Value>] ? (previous: Infer<From>) => Value : never;

type Versions<Types extends readonly DataType<unknown>[]> = {
	readonly [Position in keyof Types]: { readonly value: Types[Position] } & (Position extends "0"
		? { readonly migrate?: undefined }
		: { readonly migrate: Migrate<Previous<Types, Position>, Types[Position]> });
};

type Newest<Types> = Types extends readonly [...unknown[], infer Last] ? Infer<Last> : never;

interface Version {
	readonly schema: Schema;
	readonly fingerprint: number;
	readonly migrate?: (previous: unknown) => unknown;
}

function checkVersion(entry: defined, index: number): Version {
	const place = `defineFormat: version ${index + 1}`;
	expectOptions(entry, ["value", "migrate"], place);
	const { value, migrate } = entry as { value: unknown; migrate: Version["migrate"] };
	const schema = expectSchema(value, `${place}'s value`);
	const reference = schemasIn(schema).find(isReference);
	if (reference !== undefined) {
		raise(`${place} holds ${reference.kind}, a reference that cannot be saved. Save an id or a name instead.`);
	}
	if (index > 0) expectFunction(migrate, `${place}'s migrate`);
	// Taking the oldest entry off the list would renumber the others.
	else if (migrate !== undefined) raise(`${place} has nothing to migrate from. Keep every version, oldest first.`);
	const signature = buffer.fromstring(signatureOf(schema));
	return { schema, fingerprint: crc32(signature, 0, buffer.len(signature)), migrate };
}

function payloadOf(label: string, schema: Schema, value: unknown): buffer {
	const encoded = encodeOrRaise(label, schema, runtimeCodecOf(schema), value, STORED_RULES);
	if (encoded.referenceCount > 0) {
		raise(`${label}: an auto value holds ${show(encoded.references[1])}, a reference that cannot be saved.`);
	}
	return encoded.bytes;
}

function readPayload(label: string, schema: Schema, payload: buffer): unknown {
	const encoded = { bytes: payload, references: {}, referenceCount: 0 };
	const [isRead, value] = tryRead(runtimeCodecOf(schema).readValue, encoded, STORED_RULES);
	return isRead ? value : raise(`${label} could not be read: ${value}`);
}

function textToBytes(text: string): buffer {
	const [ok, bytes] = pcall(fromBase64, text);
	return ok ? (bytes as buffer) : raise(`load: the save is damaged: ${bytes}`);
}

/** A save format for DataStores. List every version that was ever released, oldest first, and never edit one. */
export function defineFormat<Types extends readonly [DataType<unknown>, ...DataType<unknown>[]]>(
	versionList: Versions<Types>,
): Format<Newest<Types>> {
	const versions = expectList(versionList, "defineFormat: its argument").map(checkVersion);
	if (versions.isEmpty()) raise("defineFormat: the list is empty. Give at least one version.");
	const newest = versions[versions.size() - 1];

	const save = (value: unknown): buffer => {
		const payload = payloadOf("save", newest.schema, value);
		return sealEnvelope({ version: versions.size(), fingerprint: newest.fingerprint, payload });
	};

	const load = (saved: unknown): unknown => {
		if (!typeIs(saved, "buffer") && !typeIs(saved, "string")) {
			raise(`load takes the buffer or string that was saved, got ${show(saved)}.`);
		}
		const { version, fingerprint, payload } = openEnvelope(typeIs(saved, "string") ? textToBytes(saved) : saved);
		if (version > versions.size()) {
			raise(`load: the save is of version ${version}, which is newer than this format's ${versions.size()}.`);
		}
		const { schema, fingerprint: expected } = versions[version - 1];
		if (fingerprint !== expected) {
			raise(
				`load: the schema of entry ${version} is not the one that wrote this save. Undo the edit, and add an entry.`,
			);
		}
		let value = readPayload("load: the save", schema, payload);
		for (const later of $range(version + 1, versions.size())) {
			const target = versions[later - 1];
			const [isMigrated, migrated] = pcall(target.migrate!, value);
			const label = `load: migrating to version ${later}`;
			if (!isMigrated) raise(`${label} failed: ${migrated}`);
			// As if that release had saved it, so that the result is the same whichever releases the player saw.
			value = readPayload(`${label}: the result`, target.schema, payloadOf(label, target.schema, migrated));
		}
		return value;
	};

	const saveString = (value: unknown): string => {
		const bytes = save(value);
		return toBase64(bytes, 0, buffer.len(bytes));
	};

	return table.freeze({ save, saveString, load }) as Format<Newest<Types>>;
}
