import { runtimeCodecOf } from "../../codec/codecSource";
import { encodeOrRaise } from "../../codec/encoding";
import type { DataType, Schema } from "../../codec/schema/Schema";
import { exportValue } from "../../state/property/value/exportValue";
import { importValue } from "../../state/property/value/importValue";
import { limits } from "../../transport";

/** Checks what a client sends and copies it, so that it can wait to be sent while the caller's tables change. */
export function capture<T>(label: string, dataType: DataType<T>, value: T): T {
	const schema = dataType as unknown as Schema;
	encodeOrRaise(label, schema, runtimeCodecOf(schema), value, { maxDepth: limits.maxDepth, refusesNaN: true });
	return exportValue(schema, importValue(schema, value, math.huge)) as T;
}
