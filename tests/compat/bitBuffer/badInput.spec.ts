/// <reference types="@rbxts/testez/globals" />
import { createBitBuffer } from "../../../src/compat/bitBuffer/createBitBuffer";
import { expectError } from "../../support/expectError";
import { fromHex } from "../../support/fromHex";

export = () => {
	it("refuses values that are fractional or out of range, and writes nothing", () => {
		const stream = createBitBuffer();
		for (const value of [-1, 256, 1.5, 0 / 0, math.huge]) expectError(() => stream.writeByte(value), "0 to 255");
		expectError(() => stream.writeInt16(32768), "writeInt16", "-32768 to 32767");
		expectError(() => stream.writeUInt32(2 ** 32), "writeUInt32");
		for (const width of $range(2, 64)) {
			expectError(() => stream.writeUnsigned(width, 2 ** width), `0 to 2^${width} - 1`);
			expectError(() => stream.writeSigned(width, 2 ** (width - 1)), `to 2^${width - 1} - 1`);
			expectError(() => stream.writeSigned(width, -(2 ** width)), "value");
		}
		expectError(() => stream.writeBits(1, 0, 2), "position 3");
		expectError(() => stream.writeBits(1, undefined as never), "position 2", "nil");
		expectError(() => stream.writeField(), "at least one");
		expectError(() => stream.writeString("x".rep(2 ** 24)), "16777215");
		expectError(() => stream.writeColor3(new Color3(0, 0, 2)), "0 to 1");
		expectError(() => stream.writeColorSequence(new ColorSequence(new Color3(), new Color3(2, 0, 0))), "0 to 1");
		expect(stream.getLength()).to.equal(0);
	});

	it("refuses impossible widths and counts", () => {
		const stream = createBitBuffer("x".rep(20));
		for (const width of [0, 65, 1.5, 0 / 0, "8" as never]) {
			expectError(() => stream.writeUnsigned(width, 0), "width");
			expectError(() => stream.readUnsigned(width), "width");
			expectError(() => stream.readSigned(width), "width");
			expectError(() => stream.writeFloat(width, 8, 0), "exponent width");
			expectError(() => stream.readFloat(8, width), "mantissa width");
		}
		expectError(() => stream.writeSigned(1, 0), "2 to 64");
		expectError(() => stream.readField(0), "count");
		expectError(() => stream.readSetLengthString(-1), "length");
		expectError(() => createBitBuffer(5 as never), "string or nil");
	});

	it("names what is wrong in a damaged save, and stays where it was", () => {
		const cases: [hex: string, read: "readCFrame" | "readEnum" | "readNumberSequence", message: string][] = [
			[`07${"00".rep(12)}`, "readCFrame", "7 is not an orientation"],
			["4e6f7065 00 0001", "readEnum", 'no enum called "Nope"'],
			["41786973 00 0009", "readEnum", "Enum.Axis has no item of value 9"],
			["ffffffff", "readNumberSequence", "past the end"],
		];
		for (const [hex, read, message] of cases) {
			const stream = createBitBuffer(fromHex(hex));
			expectError(() => stream[read](), message);
			expect(stream.getPointer()).to.equal(0);
		}
	});

	it("opens a sequence that was saved with negative envelopes", () => {
		const stream = createBitBuffer(fromHex("00000002 00000000 bf800000 bf800000 3f800000 bf800000 bf800000"));
		expect(stream.readNumberSequence().Keypoints[1]).to.equal(new NumberSequenceKeypoint(1, -1, 0));
	});
};
