/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { runtimeCodecOf } from "../../src/codec/codecSource";
import { encodeOrRaise, STORED_RULES, tryRead } from "../../src/codec/encoding";
import type { Schema } from "../../src/codec/schema/Schema";
import { compileSchemas } from "../../src/compiler/compile";
import { toolkit } from "../../src/compiler/toolkit";
import { expectEqual } from "../support/expectEqual";
import { countTo } from "../support/networkGames";
import { compiledPath, loadCompiled } from "./compiledPath";

type Type = B.DataType<unknown>;
const schemaOf = (dataType: Type) => dataType as unknown as Schema;

/** Checks the value alone and in a list, which are two different generated functions. */
function expectCompiles(dataType: Type, value: defined) {
	for (const [subject, sample] of [[dataType, value] as const, [B.array(dataType), [value, value, value]] as const]) {
		const schema = schemaOf(subject);
		const codec = compiledPath.codecOf(schema);
		const encoded = encodeOrRaise("compiled", schema, codec, sample, STORED_RULES);
		const expected = encodeOrRaise("runtime", schema, runtimeCodecOf(schema), sample, STORED_RULES);
		expectEqual(buffer.tostring(encoded.bytes), buffer.tostring(expected.bytes));
		expectEqual(tryRead(codec.readValue, encoded, STORED_RULES)[1], sample);
	}
}

const SAMPLES: Array<(n: number) => [Type, defined]> = [
	(n) => [B.uint16, n],
	(n) => [B.bool, n % 3 === 0],
	(n) => [B.string, `text ${n}`],
	(n) => [B.enumeration([`a${n}`, `b${n}`, "c"]), `b${n}`],
	(n) => [B.optional(B.float32), n + 0.5],
	(n) => [B.array(B.int16), [n, -n]],
	(n) => [B.vec3, new Vector3(n, 0, -n)],
	(n) => [B.struct({ inner: B.integer(0, 300) }), { inner: n }],
	(n) => [B.varint, -n],
];

export = () => {
	for (const [label, samples] of [["mixed", SAMPLES] as const, ["numeric", [SAMPLES[0]]] as const]) {
		it(`stays within Luau's limits for a struct and a tuple of 250 ${label} fields`, () => {
			const pairsOf = countTo(250).map((n) => samples[n % samples.size()](n));
			const [fields, value]: [Record<string, Type>, Record<string, unknown>] = [{}, {}];
			pairsOf.forEach(([dataType, sample], index) => {
				fields[`field${index}`] = dataType;
				value[`field${index}`] = sample;
			});
			expectCompiles(B.struct(fields), value);
			expectCompiles(
				B.tuple(pairsOf.map(([dataType]) => dataType)),
				pairsOf.map(([, sample]) => sample),
			);
		});
	}

	it("stays within them for structs nested 40 deep", () => {
		let [dataType, value]: [Type, defined] = [B.uint8, 9];
		for (const _ of $range(1, 40))
			[dataType, value] = [B.struct({ child: dataType, on: B.bool }), { child: value, on: true }];
		expectCompiles(dataType, value);
	});

	it("stays within them for wide structs in wide structs, with fields of every width", () => {
		let [dataType, value]: [Type, defined] = [B.quantizedVec3(0, 8, 1), new Vector3(1, 2, 3)];
		for (const _ of $range(1, 9)) {
			const [fields, row]: [Record<string, Type>, Record<string, unknown>] = [{ z: dataType }, { z: value }];
			for (const bits of $range(1, 31)) {
				fields[`n${bits}`] = bits > 25 ? B.bool : B.integer(0, 2 ** bits - 1);
				row[`n${bits}`] = bits > 25 ? bits % 2 === 0 : bits;
			}
			[dataType, value] = [B.struct(fields), row];
		}
		expectCompiles(dataType, value);
	});

	it("writes the booleans of more rows than one word holds", () => {
		const rows = countTo(100).map((n) => ({ odd: n % 2 === 1, inner: { rare: n % 31 === 0 }, always: true }));
		expectCompiles(B.array(B.struct({ odd: B.bool, inner: B.struct({ rare: B.bool }), always: B.bool })), rows);
	});

	it("stays within them for 1,000 packets", () => {
		const schemas = countTo(1000).map((n) => ({
			name: `Net.Packet${n}`,
			schema: schemaOf(B.struct({ [`id${n}`]: B.uint16, name: B.string, kind: B.enumeration(["a", "b"]) })),
		}));
		expectEqual(loadCompiled(compileSchemas(schemas)).link(toolkit)[0].size(), 1000);
	});

	it("keeps every name as text", () => {
		const names = [
			"end",
			"a b",
			'"]]',
			"",
			"1",
			"\\",
			"\n",
			"\0",
			"é",
			"--",
			"row",
			"cursor",
			"continue",
			"`{x}`",
			"%s",
		];
		const [fields, value]: [Record<string, Type>, Record<string, unknown>] = [{}, {}];
		names.forEach((name, index) => {
			const [dataType, sample] = SAMPLES[index % SAMPLES.size()](index);
			fields[name] = B.struct({ [name]: dataType, choice: B.enumeration(names), tag: B.literal(name) });
			value[name] = { [name]: sample, choice: name, tag: name };
		});
		expectCompiles(B.struct(fields), value);
		const module = loadCompiled(compileSchemas(names.map((name) => ({ name, schema: schemaOf(fields[name]) }))));
		expectEqual([...module.members].map(([name]) => name).sort(), [...names].sort());
	});

	it("does not depend on the order of definition", () => {
		const first = { name: "A.One", schema: schemaOf(B.struct({ x: B.uint8 })) };
		const second = { name: "B.Two", schema: schemaOf(B.array(B.struct({ y: B.bool }))) };
		expectEqual(compileSchemas([first, second]), compileSchemas([second, first]));
	});
};
