/// <reference types="@rbxts/testez/globals" />
import { createBitBuffer } from "../../../src/compat/bitBuffer/createBitBuffer";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { seededRandom } from "../../support/seededRandom";

function decoded(text: string) {
	const stream = createBitBuffer();
	stream.writeBase64(text);
	return stream.dumpString();
}

export = () => {
	it("dumps a partial last byte", () => {
		const stream = createBitBuffer("\n");
		stream.writeBits(1, 0, 1);
		expectEqual([stream.dumpBinary(), stream.dumpHex(), stream.dumpBase64()], ["00001010 101", "0aa0", "CqA="]);
		expectEqual([stream.getLength(), stream.getByteLength()], [11, 2]);
	});

	it("dumps nothing when empty", () => {
		const stream = createBitBuffer();
		expect(stream.dumpBinary() + stream.dumpHex() + stream.dumpBase64() + stream.dumpString()).to.equal("");
		expectEqual([...stream.exportHexChunk(2)], []);
	});

	it("gives the standard checksums", () => {
		expect(createBitBuffer("123456789").crc32()).to.equal(0xcbf43926);
		expect(createBitBuffer(string.char(255).rep(4)).crc32()).to.equal(0xffffffff);
		expect(createBitBuffer("123456789").adler32()).to.equal(0x091e01de);
	});

	it("exports in chunks", () => {
		const stream = createBitBuffer("abcde");
		const chunks = new Array<string>();
		for (const [position, chunk] of stream.exportChunk(2)) chunks.push(`${position}${chunk}`);
		expectEqual(chunks, ["1ab", "3cd", "5e"]);
		expectEqual([...stream.exportHexChunk(3)], ["616", "263", "646", "5"]);
		expectEqual([...stream.exportBase64Chunk(5)], ["YWJjZ", "GU="]);
		expectError(() => stream.exportChunk(0), "BitBuffer.exportChunk", "at least 1");
	});

	it("reads its Base64 back, with or without line breaks and padding", () => {
		for (const length of $range(199, 201)) {
			const bytes = buffer.tostring(seededRandom(length).bytes(length));
			const stream = createBitBuffer(bytes);
			const lines = [...stream.exportBase64Chunk()];
			expect(lines[0].size()).to.equal(76);
			for (const text of [stream.dumpBase64(), lines.join("\n"), `${lines.join("\r\n")}\r\n`]) {
				expectEqual(decoded(text), bytes);
				expectEqual(decoded(text.gsub("=", "")[0]), bytes);
			}
		}
	});

	it("refuses invalid Base64 by position, and writes none of it", () => {
		const stream = createBitBuffer();
		expectError(() => stream.writeBase64("YWJj\nZ*U="), "BitBuffer.writeBase64", "position 7");
		expect(stream.getLength()).to.equal(0);
	});
};
