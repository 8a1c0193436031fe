/// <reference types="@rbxts/testez/globals" />
import { createBitBuffer } from "../../../src/compat/bitBuffer/createBitBuffer";
import type { BitBuffer } from "../../../src/compat/bitBuffer/types";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { fromHex } from "../../support/fromHex";

// Games hold saves in these bytes, so none of them may ever change.
type Golden = [kind: string, value: unknown, hex: string, widths?: number[]];

const TILTED = new CFrame(1, 2, 3, 0.5, 0, 0.75, 0, 1, 0, -0.75, 0, 0.5);
const RAMP = new NumberSequence([new NumberSequenceKeypoint(0, -2, 0.5), new NumberSequenceKeypoint(1, 3, 0)]);

const GOLDEN: Golden[] = [
	["Byte", 0xa5, "a5"],
	["UInt8", 255, "ff"],
	["UInt16", 0x1234, "1234"],
	["UInt32", 0xfedcba98, "fedcba98"],
	["Int8", -128, "80"],
	["Int16", -2, "fffe"],
	["Int32", -(2 ** 31), "80000000"],
	["Unsigned", 0xabc, "abc0", [12]],
	["Unsigned", 2 ** 64 - 2048, "fffffffffffff800", [64]],
	["Signed", -3, "e8", [5]],
	["Signed", -1, "ffffffffffffffff", [64]],
	["Signed", -(2 ** 63), "8000000000000000", [64]],
	["Float16", -2.5, "c100"],
	["Float16", math.huge, "7c00"],
	["Float16", 0 / 0, "7fff"],
	["Float32", 0.15625, "3e200000"],
	["Float32", 0 / 0, "7fffffff"],
	["Float64", math.pi, "400921fb54442d18"],
	["Float64", -math.huge, "fff0000000000000"],
	["Float64", 0 / 0, "7fffffffffffffff"],
	["Float", -1.5, "bc", [4, 3]],
	["Float", 0 / 0, "7f80000a", [8, 23]],
	["Float", 1, "3fffffffffffffff 80", [64, 4]],
	["String", "Hi", "000002 4869"],
	["String", "", "000000"],
	["TerminatedString", "Hi", "4869 00"],
	["BrickColor", new BrickColor(1004), "03ec"],
	["Color3", Color3.fromRGB(255, 128, 1), "ff8001"],
	["Vector2", new Vector2(1, -2), "3f800000 c0000000"],
	["Vector3", new Vector3(1, 2, 3), "3f800000 40000000 40400000"],
	["CFrame", new CFrame(1, 2, 3), "01 3f800000 40000000 40400000"],
	["CFrame", new CFrame(0, 0, 0, 0, 0, 1, 0, 1, 0, -1, 0, 0), "1f 00000000 00000000 00000000"],
	[
		"CFrame",
		TILTED,
		"00 3f800000 40000000 40400000 3f000000 00000000 3f400000 00000000 3f800000 00000000 bf400000 00000000 3f000000",
	],
	["UDim", new UDim(0.5, -2), "3f000000 fffffffe"],
	["UDim2", new UDim2(0.5, 1, 1, -1), "3f000000 00000001 3f800000 ffffffff"],
	["Ray", new Ray(Vector3.xAxis, Vector3.zAxis), "3f800000 00000000 00000000 00000000 00000000 3f800000"],
	["Rect", new Rect(0, 1, 2, 3), "00000000 3f800000 40000000 40400000"],
	[
		"Region3",
		new Region3(Vector3.zero, new Vector3(1, 2, 3)),
		"00000000 00000000 00000000 3f800000 40000000 40400000",
	],
	["Enum", Enum.Material.Wood, "4d6174657269616c 00 0200"],
	["NumberRange", new NumberRange(1, 2), "3f800000 40000000"],
	["NumberSequence", RAMP, "00000002 00000000 c0000000 3f000000 3f800000 40400000 00000000"],
	[
		"ColorSequence",
		new ColorSequence(new Color3(1, 0, 0), new Color3(0, 0, 1)),
		"00000002 00000000 ff0000 3f800000 0000ff",
	],
];

function call(stream: BitBuffer, name: string, ...args: unknown[]): unknown {
	return (stream as unknown as Record<string, Callback>)[name](...args);
}

export = () => {
	GOLDEN.forEach(([kind, value, hex, widths = []]) => {
		it(`lays out ${kind} as ${hex}, at any bit offset`, () => {
			const aligned = createBitBuffer();
			call(aligned, `write${kind}`, ...[...widths, value]);
			expectEqual(aligned.dumpString(), fromHex(hex));
			expectEqual(call(createBitBuffer(fromHex(hex)), `read${kind}`, ...widths), value);

			const bits = aligned.readBits(aligned.getLength());
			for (const offset of $range(1, 7)) {
				const shifted = createBitBuffer();
				shifted.writeUnsigned(offset, 1);
				call(shifted, `write${kind}`, ...[...widths, value]);
				expect(shifted.readUnsigned(offset)).to.equal(1);
				expectEqual(shifted.readBits(bits.size()), bits);
				shifted.setPointer(offset);
				expectEqual(call(shifted, `read${kind}`, ...widths), value);
				expect(shifted.isFinished()).to.equal(true);
			}
		});

		it(`refuses a truncated or mistyped ${kind} (${hex}), and changes nothing`, () => {
			const short = createBitBuffer(fromHex(hex).sub(1, -2));
			const length = short.getLength();
			expectError(() => call(short, `read${kind}`, ...widths), `BitBuffer.read${kind}:`, "past the end");
			expectError(() => call(short, `write${kind}`, ...[...widths, {}]), `BitBuffer.write${kind}:`, "got table");
			expect(short.getPointer()).to.equal(0);
			expect(short.getLength()).to.equal(length);
		});
	});

	it("writes a player's save in 26 bytes", () => {
		const save = createBitBuffer();
		save.writeString("John Doe");
		for (const stat of [100, 100, 10]) save.writeUInt16(stat);
		save.writeFloat32(10.55915);
		save.writeFloat32(-15.2222);
		save.writeField(true, false, true);
		expectEqual(save.dumpString(), fromHex("000008 4a6f686e20446f65 0064 0064 000a 4128f247 c1738e22 a0"));
		expect(save.getByteLength()).to.equal(26);
	});

	it("writes one bit for each field, trailing nils too", () => {
		const stream = createBitBuffer();
		stream.writeField(0, false, "", undefined, undefined);
		stream.writeBits(1, 0, 1, 1);
		stream.writeBits();
		expect(stream.dumpBinary()).to.equal("10100101 1");
	});

	it("rounds colours to the nearest byte", () => {
		const stream = createBitBuffer();
		stream.writeColor3(new Color3(0.5, 0.001, 0.999));
		expect(stream.dumpHex()).to.equal("8000ff");
	});

	it("stores the whole matrix of a CFrame that is only tilted", () => {
		// Turning about the diagonal keeps the sum of each axis's components at 1.
		const diagonal = CFrame.fromAxisAngle(Vector3.one.Unit, 0.003);
		for (const tilted of [diagonal, CFrame.fromAxisAngle(Vector3.one.Unit, 1), CFrame.Angles(0, 0, math.pi / 4)]) {
			const stream = createBitBuffer();
			stream.writeCFrame(tilted);
			expect(stream.getByteLength()).to.equal(49);
			expect(stream.readCFrame()).to.equal(tilted);
		}
	});
};
