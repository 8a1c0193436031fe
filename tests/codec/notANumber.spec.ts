/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { runtimeCodecOf } from "../../src/codec/codecSource";
import { encodeOrRaise, STORED_RULES, tryRead } from "../../src/codec/encoding";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { schemaOf } from "../support/schemaOf";
import { type AnyType, bytesOf, placementsOf } from "./checks";

const CLIENT_RULES = { ...STORED_RULES, refusesNaN: true };

/** Each maker is given numbers of which one is NaN. */
type Maker = (...parts: number[]) => defined;

const vector: Maker = (x, y, z) => new Vector3(x, y, z);
const frame: Maker = (x, y, z) => new CFrame(x, y, z);
const ramp: Maker = (value, envelope) =>
	new NumberSequence([new NumberSequenceKeypoint(0, 0), new NumberSequenceKeypoint(1, value, envelope)]);

const FLOAT_HOLDERS: Array<[name: string, dataType: AnyType, floats: number, make: Maker]> = [
	["float16", B.float16, 1, (n) => n],
	["float32", B.float32, 1, (n) => n],
	["float64", B.float64, 1, (n) => n],
	["vec2", B.vec2, 2, (x, y) => new Vector2(x, y)],
	["vec3", B.vec3, 3, vector],
	["cframe", B.cframe, 3, frame],
	["a cframe's rotation", B.cframe, 2, (a, b) => new CFrame(0, 0, 0, a, b, 0, 0, 1, 0, 0, 0, 1)],
	["compactCFrame", B.compactCFrame, 3, frame],
	["udim", B.udim, 1, (scale) => new UDim(scale, 0)],
	["udim2", B.udim2, 2, (x, y) => new UDim2(x, 0, y, 0)],
	["ray", B.ray, 2, (a, b) => new Ray(new Vector3(a, 0, 0), new Vector3(0, 0, b))],
	["numberSequence", B.numberSequence, 2, ramp],
];

function send(dataType: AnyType, value: unknown, rules = CLIENT_RULES) {
	return encodeOrRaise("send", schemaOf(dataType), runtimeCodecOf(schemaOf(dataType)), value, rules);
}

function expectStopped(dataType: AnyType, value: defined): void {
	for (const { dataType: whole, wrap } of placementsOf(dataType)) {
		expectError(() => send(whole, wrap(value)), "holds NaN, which a client cannot send");
		const [read, encoded] = [runtimeCodecOf(schemaOf(whole)).readValue, send(whole, wrap(value), STORED_RULES)];
		expectEqual(tryRead(read, encoded, STORED_RULES)[0], true);
		expectEqual(tryRead(read, encoded, CLIENT_RULES)[1], "a number is NaN, which a client cannot send");
	}
}

function isTaken(dataType: AnyType, digits: string): boolean {
	const encoded = { bytes: bytesOf(digits), references: {}, referenceCount: 0 };
	return tryRead(runtimeCodecOf(schemaOf(dataType)).readValue, encoded, CLIENT_RULES)[0];
}

export = () => {
	for (const [name, dataType, floats, make] of FLOAT_HOLDERS) {
		it(`cannot leave a client or reach the server in ${name}, however it is wrapped`, () => {
			for (const position of $range(0, floats - 1)) {
				const value = make(...table.create(floats, 0).map((_, index) => (index === position ? 0 / 0 : 1)));
				expectStopped(dataType, value);
				expectStopped(B.optional(B.lazy(() => B.oneOf([B.string, dataType]))), value);
				expectStopped(B.map(B.string, dataType), { value });
				expectStopped(B.auto, { value });
				expectStopped(B.unknown, { value });
			}
		});
	}

	it("is refused in any float of a datatype that may not let one be built", () => {
		const [zero, one, nan] = ["00000000", "0000803f", "0000c07f"];
		const cases: Array<[AnyType, string[]]> = [
			[B.rect, [zero, zero, one, one]],
			[B.region3, [zero, zero, zero, one, one, one]],
			[B.numberRange, [zero, one]],
			[B.numberSequence, ["02", zero, one, one, one, one, one]],
			[B.colorSequence, ["02", zero, "000000", one, "000000"]],
		];
		for (const [dataType, parts] of cases) {
			expect(isTaken(dataType, parts.join(""))).to.equal(true);
			parts.forEach((part, position) => {
				const spoilt = parts.map((other, index) => (index === position ? nan : other)).join("");
				if (part.size() === 8) expect(isTaken(dataType, spoilt)).to.equal(false);
			});
		}
	});

	it("cannot be made out of infinities", () => {
		expect(isTaken(B.cframe, `${"00000000".rep(5)}0000807f`)).to.equal(false);
		expect(isTaken(B.region3, "000080ff".rep(3) + "0000807f".rep(3))).to.equal(false);
		expectError(() => send(B.region3, new Region3(Vector3.one.mul(-3e38), Vector3.one.mul(3e38))), "holds NaN");
	});

	it("lets infinity through", () => {
		expect(isTaken(B.float32, "0000807f")).to.equal(true);
		expect(buffer.len(send(B.vec3, Vector3.one.mul(math.huge)).bytes)).to.equal(12);
	});
};
