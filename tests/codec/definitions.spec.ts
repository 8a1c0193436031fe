/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectError } from "../support/expectError";

/** Bytelane as a Luau script without type checks sees it. */
const Loose = B as unknown as Record<keyof typeof B, (...args: unknown[]) => unknown>;
const empty = B.struct({});

const MISTAKES: Array<[make: () => unknown, cause: string, advice: string]> = [
	[
		() => Loose.struct({ at: { x: B.uint8 } }),
		'field "at" must be a data type, got a plain table',
		"Wrap it in struct()",
	],
	[() => Loose.array({}), "array: the item must be a data type, got a plain table", "Wrap it in struct()"],
	[() => Loose.array(B.struct), "got a function", "Call it"],
	[() => Loose.optional(undefined), "got nil", "Check the spelling"],
	[() => Loose.map(B.string, "uint8"), 'map: the value must be a data type, got "uint8"', "Use one of"],
	[() => Loose.map(B.optional(B.string), B.bool), "the key cannot be optional", "Use a type"],
	[() => Loose.set(B.nothing), "cannot be nothing", "Use a type"],
	[() => Loose.struct([B.uint8]), "field names must be strings", "Use tuple()"],
	[() => Loose.tuple({ a: B.uint8 }), "must be a list", "without gaps or named keys"],
	[() => Loose.struct(empty), "struct takes a table of fields, got a data type", "Name each field"],
	[() => Loose.union("kind", empty), "must be a table of structs, got a data type", "Name each variant"],
	[() => Loose.tuple(B.uint8, B.bool), "must be a list, got a data type", "Put the entries in one table"],
	[() => Loose.oneOf(B.uint8, B.bool), "must be a list, got a data type", "Put the entries in one table"],
	[() => Loose.definePacket(B.uint8), "takes a table of options, got a data type", "It takes value"],
	[() => Loose.lazy(B.uint8), "lazy", "must be a function"],
	[() => Loose.integer(5, 1), "min (5) is above max (1)", "Swap them"],
	[() => Loose.integer(0, 1.5), "must be whole", "Use quantized()"],
	[() => Loose.integer(0), "max must be a finite number", "got nil"],
	[() => Loose.integer(-(2 ** 52), 2 ** 52), "2^53 - 1", "Use varint"],
	[() => Loose.quantized(0, 1, 0), "step must be a number above 0", "got 0"],
	[() => Loose.quantized(0, 1, 1e-20), "2^48 steps", "Use a larger step"],
	[() => Loose.quantized(1e15, 1e15 + 1, 0.001), "2^48 steps", "Use a larger step"],
	[() => Loose.quantizedVec3(-1e300, 1e300, 1e299), "within 1e38", "Use float64"],
	[() => Loose.quantizedVec3(Vector3.one, 0, 1), "min (1) is above max (0)", "Swap them"],
	[() => Loose.literal({}), "must be a string, a number or a boolean", "got a table"],
	[() => Loose.literal(0 / 0), "must be a string, a number or a boolean", "got NaN"],
	[() => Loose.enumeration([]), "empty", "Give at least one"],
	[() => Loose.enumeration(["a", "a"]), '"a" is listed twice', "Remove one"],
	[() => Loose.enumeration("a", "b"), "must be a list", 'got "a"'],
	[() => Loose.flags([1]), "each name must be a string", "got 1"],
	[() => Loose.flags(table.create(54, 0).map((_, bit) => `f${bit}`)), "53 flags at most", "Use a struct"],
	[() => Loose.union("kind", {}), "no variants", "Give at least one"],
	[() => Loose.union("kind", { a: B.uint8 }), 'variant "a" must be a struct', "Put it in a struct"],
	[() => Loose.union("kind", { a: B.struct({ kind: B.string }) }), 'its own field "kind"', "Remove or rename"],
	[() => Loose.union("kind", [empty]), "tags must be strings", "Name each variant"],
	[() => Loose.oneOf([]), "empty", "Give at least one"],
	[() => Loose.oneOf([B.uint8, B.float32]), "ambiguous: options 1 and 2 both take number values", "use union()"],
	[() => Loose.oneOf([empty, B.bool, B.array(B.bool)]), "options 1 and 3 both take table values", "use union()"],
	[() => Loose.oneOf([B.literal("a"), B.string]), 'both take "a"', "Keep one"],
	[() => Loose.oneOf([B.optional(B.bool), B.nothing]), "both take nil", "Keep one"],
	[() => Loose.oneOf([B.vec3, B.bounded(B.quantizedVec3(0, 1, 1), { max: 1 })]), "both take Vector3", "Keep one"],
	[() => Loose.oneOf([B.string, B.auto]), "option 2 (auto) could take any value", "Use union()"],
	[() => Loose.bounded(B.bool, { max: 1 }), "bool has no value, magnitude or length", "Put bounded() directly"],
	[() => Loose.bounded(B.string, {}), "bounded", "give a min, a max or both"],
	[() => Loose.bounded(B.string, { maximum: 1 }), 'no option "maximum"', "It takes min, max"],
	[() => Loose.bounded(B.string, { min: 2, max: 1 }), "above max", "Swap them"],
	[() => Loose.bounded(B.string, { max: -1 }), "never below 0", "Raise max"],
	[() => Loose.bounded(B.uint8, { min: 300 }), "no uint8 from 0 to 255 is within", "Use a wider type"],
	[() => Loose.bounded(B.uint8, { min: 1.2, max: 1.8 }), "no whole number is within", "Widen them"],
	[() => Loose.bounded(B.string, { min: 1.2, max: 1.8 }), "no whole number is within", "Widen them"],
	[() => Loose.bounded(B.varuint, { max: -1 }), "no varuint from 0 to", "Use a wider type"],
	[() => Loose.transform(B.uint8, tonumber), "fromWire must be a function", "got nil"],
	[() => Loose.enumItem(Enum.Axis.X), "takes an enum", "such as Enum.Material"],
	[() => Loose.instanceOf(new Instance("Part")), "takes a class name", "got a Part"],
	[() => Loose.encode({ a: B.uint8 }, { a: 1 }), "encode: the type must be a data type", "Wrap it in struct()"],
	[() => Loose.decode(B.uint8, "a"), "the bytes must be a buffer", 'got "a"'],
	[() => Loose.decode(B.inst, buffer.create(0), 5), "the references must be the table", "got 5"],
];

export = () => {
	it("refuses a schema that makes no sense at the line that wrote it, with advice", () => {
		for (const [make, cause, advice] of MISTAKES) expectError(make, "definitions.spec", cause, advice);
	});

	it("refuses what a lazy hides when it is first used", () => {
		expectError(
			() =>
				Loose.encode(
					Loose.lazy(() => ({})),
					1,
				),
			"lazy: the function's result must be a data type",
		);
		expectError(() => Loose.encode(B.oneOf([B.uint8, B.lazy(() => B.int8)]), 1), "ambiguous");
	});

	it("is not changed by a later edit of the tables that made it", () => {
		const [fields, names]: [Record<string, B.DataType<unknown>>, string[]] = [{ a: B.uint8 }, ["x", "y"]];
		const pair = B.tuple([B.struct(fields), B.enumeration(names)]);
		fields.b = B.string;
		names[1] = "z";
		expect(buffer.len(B.encode(pair, [{ a: 1 }, "y"])[0])).to.equal(2);
	});
};
