import type { ValueCodec } from "../../codec/Codec";
import { encodeOrRaise, tryRead } from "../../codec/encoding";
import { raise } from "../../codec/raise";
import type { Schema } from "../../codec/schema/Schema";
import { limits } from "../../transport/limits";
import { copyValue, wireCodecOf } from "./wireValue";

/** One value that was set. Neither form is changed afterwards. */
export interface Snapshot {
	/** As it was given. Updates are written from this, since rounding twice may not give what rounding once does. */
	readonly sent: unknown;
	/** As clients have it, rounded. */
	readonly received: unknown;
}

/** Copies a value, or raises an error that starts with `label` and names the field. */
export function takeSnapshot(label: string, schema: Schema, codec: ValueCodec, value: unknown): Snapshot {
	const rules = { maxDepth: limits.maxDepth, refusesNaN: false };
	const [ok, received] = tryRead(
		wireCodecOf(schema).readValue,
		encodeOrRaise(label, schema, codec, value, rules),
		rules,
	);
	if (!ok) raise(`${label}: clients could not read the value: ${received}`);
	return { sent: copyValue(schema, value, true), received };
}
