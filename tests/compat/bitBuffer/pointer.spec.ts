/// <reference types="@rbxts/testez/globals" />
import { createBitBuffer } from "../../../src/compat/bitBuffer/createBitBuffer";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";

export = () => {
	it("moves by bits from either end", () => {
		const stream = createBitBuffer("abc");
		stream.setPointer(12);
		expectEqual([stream.getPointer(), stream.getPointerByte(), stream.readByte()], [12, 2, 0x26]);
		stream.setPointerFromEnd(8);
		expect(stream.isFinished()).to.equal(false);
		expect(stream.readSetLengthString(1)).to.equal("c");
		expect(stream.isFinished()).to.equal(true);
	});

	it("reads byte n after setPointerByte(n), while reporting bit n * 8", () => {
		const stream = createBitBuffer("abc");
		stream.setPointerByte(2);
		expectEqual([stream.getPointerByte(), stream.getPointer(), stream.readSetLengthString(2)], [2, 16, "bc"]);
		expect(stream.getPointer()).to.equal(24);
		stream.setPointerByteFromEnd(2);
		expectEqual([stream.getPointerByte(), stream.getPointer(), stream.readSetLengthString(1)], [1, 8, "a"]);
		stream.setPointerByteFromEnd(0);
		expect(stream.isFinished()).to.equal(true);
		stream.setPointerByteFromEnd(3);
		expectEqual([stream.getPointer(), stream.readSetLengthString(1)], [0, "a"]);
	});

	it("refuses a position outside the stream", () => {
		const stream = createBitBuffer("abc");
		expectError(() => stream.setPointer(25), "setPointer:", "0 to 24");
		expectError(() => stream.setPointerFromEnd(-1), "setPointerFromEnd:");
		expectError(() => stream.setPointerByte(0), "setPointerByte:", "1 to 3");
		expectError(() => stream.setPointerByteFromEnd(1.5), "setPointerByteFromEnd:");
	});

	it("reads a narrow signed integer at the very end, and no padding after it", () => {
		const stream = createBitBuffer();
		stream.writeSigned(3, -4);
		expect(stream.readSigned(3)).to.equal(-4);
		expectError(() => stream.readBits(1), "past the end");
	});
};
