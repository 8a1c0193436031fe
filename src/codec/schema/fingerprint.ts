import { adler32 } from "../bytes/adler32";
import { crc32 } from "../bytes/crc32";
import type { Constant, Schema } from "./Schema";
import { childrenOf, resolveLazy, schemasIn } from "./walk";

function spell(value: Constant): string {
	if (typeIs(value, "string")) return `${value.size()}:${value}`;
	if (typeIs(value, "boolean")) return tostring(value);
	if (math.abs(value) === math.huge) return value > 0 ? "inf" : "-inf";
	return value === 0 ? "0" : "%.17g".format(value);
}

function optionsOf(schema: Schema): readonly Constant[] {
	switch (schema.kind) {
		case "integer":
		case "bounded":
			return [schema.min, schema.max];
		case "quantized":
			return [schema.min, schema.max, schema.step];
		case "quantizedVec3": {
			const [x, y, z] = schema.axes;
			return [x.min, x.max, y.min, y.max, z.min, z.max, x.step];
		}
		case "literal":
			return [schema.value];
		case "enumeration":
			return schema.values;
		case "flags":
			return schema.names;
		case "enumItem":
			return [schema.enumName];
		case "instanceOf":
			return [schema.className];
		case "struct":
			return schema.fields.map((field) => field.key);
		case "union":
			return [schema.tagField];
		default:
			return [];
	}
}

/** The text that stands for a schema. Saves hold its checksum, so it must never change (docs/format.md). */
export function signatureOf(root: Schema): string {
	// Refuses a schema without end before the walk below could follow it.
	schemasIn(root);
	const lazyTargets = new Array<Schema>();
	const sign = (schema: Schema): string => {
		if (schema.kind === "lazy") {
			const earlier = lazyTargets.indexOf(resolveLazy(schema));
			if (earlier >= 0) return `lazy(${earlier})`;
			lazyTargets.push(resolveLazy(schema));
		}
		const parts = [...optionsOf(schema).map(spell), ...childrenOf(schema).map(sign)];
		return `${schema.kind}(${parts.join(",")})`;
	};
	return sign(root);
}

/** Sixteen hex digits that differ when `signature` does. */
export function fingerprintOf(signature: string): string {
	const bytes = buffer.fromstring(signature);
	return "%08x%08x".format(crc32(bytes, 0, buffer.len(bytes)), adler32(bytes, 0, buffer.len(bytes)));
}
