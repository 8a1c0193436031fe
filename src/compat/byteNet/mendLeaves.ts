import { FLOAT_OVERFLOW } from "../../codec/layouts/float";
import type { Schema } from "../../codec/schema/Schema";
import { KINDS } from "../../codec/schema/kinds";

/** Tells the game that `given` travels as `sent`, and what to write instead. */
export type Advise = (given: unknown, sent: unknown, advice: string) => void;
/** Gives what ByteNet made of a value. One that it raised on comes back as it is, for the send to raise on too. */
export type LeafMender = (value: unknown, advise: Advise) => unknown;

const scratch = buffer.create(4);

function index(value: unknown, key: unknown): unknown {
	return (value as Record<string, unknown>)[key as string];
}

/** A field of anything that has it, such as an Instance or a CFrame, or false and the error. */
export function tryIndex(value: unknown, key: unknown): LuaTuple<[boolean, unknown]> {
	return pcall(index, value, key);
}

function numberMender(convert: (amount: number) => number, advice: string): LeafMender {
	return (value, advise) => {
		const amount = tonumber(value);
		if (amount === undefined) return value;
		const sent = convert(amount);
		if (sent !== amount && sent === sent) advise(value, sent, advice);
		else if (typeIs(value, "string")) advise(value, sent, "Convert it with tonumber.");
		return sent;
	};
}

function integerMender(kind: Schema["kind"]): LeafMender {
	const { min, max } = KINDS[kind].integer!;
	return numberMender((amount) => {
		if (amount > min - 1 && amount < max + 1) return amount;
		// The very write that ByteNet made, since what it gives for NaN and huge numbers depends on the processor.
		buffer.writeu32(scratch, 0, amount);
		return ((buffer.readu32(scratch, 0) - min) % (max - min + 1)) + min;
	}, `${kind} holds ${min} to ${max}: use varint for a larger whole number, such as a UserId.`);
}

/** The numbers under `keys`, if `value` has them all. */
function componentsOf(value: unknown, keys: readonly string[]): number[] | undefined {
	const components = keys.mapFiltered((key) => {
		const [exists, component] = tryIndex(value, key);
		return exists ? tonumber(component) : undefined;
	});
	return components.size() === keys.size() ? components : undefined;
}

function vectorMender(luauType: string, keys: readonly string[], create: (parts: number[]) => unknown): LeafMender {
	return (value, advise) => {
		const components = typeOf(value) === luauType ? undefined : componentsOf(value, keys);
		if (components === undefined) return value;
		const sent = create(components);
		advise(value, sent, `Send a ${luauType}.`);
		return sent;
	};
}

/** For each of ByteNet's types without children that took more than Bytelane's does. */
export const LEAF_MENDERS: Partial<Record<Schema["kind"], LeafMender>> = {
	uint8: integerMender("uint8"),
	uint16: integerMender("uint16"),
	uint32: integerMender("uint32"),
	int8: integerMender("int8"),
	int16: integerMender("int16"),
	int32: integerMender("int32"),
	float32: numberMender(
		(amount) => (math.abs(amount) >= FLOAT_OVERFLOW[4] ? amount * math.huge : amount),
		"Use float64 for a number that large.",
	),
	float64: numberMender((amount) => amount, ""),
	vec2: vectorMender("Vector2", ["X", "Y"], ([x, y]) => new Vector2(x, y)),
	vec3: vectorMender("Vector3", ["X", "Y", "Z"], ([x, y, z]) => new Vector3(x, y, z)),

	color3: (value, advise) => {
		const components =
			typeIs(value, "Color3") && value === value ? undefined : componentsOf(value, ["R", "G", "B"]);
		if (components === undefined) return value;
		const [red, green, blue] = components.map((component) => {
			buffer.writeu8(scratch, 0, component * 255);
			return buffer.readu8(scratch, 0);
		});
		const sent = Color3.fromRGB(red, green, blue);
		advise(value, sent, "Send a Color3 without NaN.");
		return sent;
	},
	bool: (value, advise) => {
		if (typeIs(value, "boolean")) return value;
		const sent = value !== undefined;
		advise(value, sent, sent ? "Send true or false." : "Send false, or use optional(bool).");
		return sent;
	},
	string: (value, advise) => {
		if (!typeIs(value, "number")) return value;
		advise(value, tostring(value), "Convert it with tostring, or use a number type.");
		return tostring(value);
	},
	inst: (value, advise) => {
		if (value === undefined || typeIs(value, "Instance")) return value;
		advise(value, undefined, "Send an Instance, or use unknown.");
	},
};
