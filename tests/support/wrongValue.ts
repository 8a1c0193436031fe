import { KINDS, measureOf } from "../../src/codec/schema/kinds";
import type { DataType, Schema } from "../../src/codec/schema/Schema";
import { allowsNil, resolveLazy } from "../../src/codec/schema/walk";
import { randomValue, type ValueOptions } from "./randomValue";
import { schemaOf } from "./schemaOf";
import type { SeededRandom } from "./seededRandom";

export interface WrongValue {
	readonly value: defined;
	/** How the path in the error starts, such as `.items[2].name`. It stops at a map's key. */
	readonly path: string;
}

const NOT_DATA = () => {};
const OF_EACH_TYPE: readonly defined[] = ["5", 5, true, {}, Vector3.one, Vector2.one, buffer.create(1), NOT_DATA];

/** Values of the right Luau type that the schema does not take. */
function nearMisses(schema: Schema): defined[] {
	const sized = KINDS[schema.kind].integer;
	if (sized !== undefined) return [sized.min - 1, sized.max + 1, 0 / 0, math.huge];
	if (schema.kind === "integer") return [schema.min - 1, schema.max + 1, 0.5, 0 / 0];
	if (schema.kind === "quantized") return [schema.min - 0.001, schema.max + 0.001, 0 / 0];
	if (schema.kind === "quantizedVec3") return [Vector3.one.mul(schema.axes[0].max + 1), Vector3.one.mul(0 / 0)];
	if (schema.kind === "quantizedCFrame")
		return [new CFrame(schema.axes[0].max + 1, 0, 0), CFrame.Angles(0 / 0, 0, 0)];
	if (schema.kind === "bounded" && schema.max < 2 ** 20) {
		if (measureOf(schema) === "value") return [schema.max + 1];
		if (schema.item.kind === "string") return ["x".rep(schema.max + 1)];
	}
	const misses: Partial<Record<Schema["kind"], defined[]>> = {
		angle: [0 / 0, math.huge, -math.huge],
		varuint: [-1, 0.5, 2 ** 53],
		varint: [0.5, 2 ** 53, -(2 ** 53)],
		float16: [65520, -1e9],
		float32: [1e39],
		unitVec3: [Vector3.zero, Vector3.one],
		literal: ["unlisted", 99, {}],
		enumeration: ["unlisted", 99, {}],
		enumItem: [Enum.Axis.X, 0, "Plastic"],
		flags: [{ unlisted: true }],
		array: [{ named: 1 }],
		union: [{ kind: "unlisted" }, {}],
	};
	return misses[schema.kind] ?? [];
}

/** A value that is right but for one part, or nil for a schema that takes anything. */
export function wrongValue(
	dataType: DataType<unknown> | Schema,
	random: SeededRandom,
	options?: ValueOptions,
): WrongValue | undefined {
	const schema = schemaOf(dataType);
	const inside = (inner: Schema) => wrongValue(inner, random, options);
	const right = () => randomValue(schema, random, options) as Map<unknown, unknown>;
	const replace = (value: Map<unknown, unknown>, key: unknown, step: string, wrong?: WrongValue) =>
		wrong && { value: value.set(key, wrong.value), path: step + wrong.path };

	if (schema.kind === "nothing") return undefined;
	if (schema.kind === "optional") return inside(schema.item);
	if (schema.kind === "lazy") return inside(resolveLazy(schema));
	if (schema.kind === "transform") {
		const wire = inside(schema.item);
		return wire && { value: schema.fromWire(wire.value) as defined, path: wire.path };
	}

	let deep: WrongValue | undefined;
	if (random.chance(0.15)) {
		deep = undefined;
	} else if ((schema.kind === "struct" || schema.kind === "tuple") && !schema.fields.isEmpty()) {
		const { key, schema: field } = random.pick(schema.fields);
		const step = typeIs(key, "string") ? `.${key}` : `[${key}]`;
		if (!allowsNil(field) && random.chance(0.2)) return { value: right().set(key, undefined), path: step };
		deep = replace(right(), key, step, inside(field));
	} else if (schema.kind === "array") {
		const list = right();
		const position = random.integer(1, list.size() + 1);
		deep = replace(list, position, `[${position}]`, inside(schema.item));
	} else if (schema.kind === "map" || schema.kind === "set") {
		const wrong = schema.kind === "set" ? { value: false } : inside(schema.item);
		if (wrong) deep = { value: right().set(randomValue(schema.key, random), wrong.value), path: "" };
	} else if (schema.kind === "union") {
		deep = inside(random.pick(schema.variants).schema);
	}
	if (deep !== undefined) return deep;

	const misses = nearMisses(schema);
	if (!misses.isEmpty() && random.chance(0.7)) return { value: random.pick(misses), path: "" };
	const luauType = KINDS[schema.kind].luauType;
	if (luauType === undefined) return { value: NOT_DATA, path: "" };
	return { value: random.pick(OF_EACH_TYPE.filter((value) => typeOf(value) !== luauType)), path: "" };
}
