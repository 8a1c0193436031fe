/// <reference types="@rbxts/testez/globals" />
import { Bolt } from "../../../src/compat/bolt/Bolt";
import { BufferReader } from "../../../src/compat/bolt/BufferReader";
import { BufferWriter } from "../../../src/compat/bolt/BufferWriter";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { fromHex } from "../../support/fromHex";

const LAYOUTS: [kind: string, value: unknown, hex: string][] = [
	["U8", 255, "ff"],
	["U16", 0x1234, "3412"],
	["U24", 0xfedcba, "badcfe"],
	["U32", 2 ** 32 - 1, "ffffffff"],
	["U40", 0xfe12345678, "78563412fe"],
	["U56", 2 ** 53 - 1, "ffffffffffff1f"],
	["I8", -128, "80"],
	["I16", -2, "feff"],
	["I24", -(2 ** 23), "000080"],
	["I24", 2 ** 23 - 1, "ffff7f"],
	["I32", -2, "feffffff"],
	["F32", 1.5, "0000c03f"],
	["F64", math.pi, "182d4454fb210940"],
	["String", "Hi", "04 4869"],
	["String", "a".rep(127), `fe${"61".rep(127)}`],
	["String", "a".rep(128), `0101${"61".rep(128)}`],
	["Vector2", new Vector2(1, -2), "0000803f 000000c0"],
	["Vector3", new Vector3(1, 2, 3), "0000803f 00000040 00004040"],
	["CFrame", new CFrame(1, 2, 3), "0000803f 00000040 00004040 0000 0000 0000"],
	["Color3", Color3.fromRGB(255, 128, 1), "ff8001"],
];

function call(object: object, method: string, value?: unknown): unknown {
	return (object as Record<string, Callback>)[method](object, value);
}

function emptyWriter() {
	return new BufferWriter(buffer.create(0));
}

function bytesOf(write: (writer: BufferWriter) => void) {
	const writer = emptyWriter();
	write(writer);
	writer.Fit();
	return buffer.tostring(writer.Buffer);
}

function readerOf(bytes: string) {
	return new BufferReader(buffer.fromstring(bytes));
}

export = () => {
	for (const [kind, value, hex] of LAYOUTS) {
		it(`lays out ${kind} as ${hex.sub(1, 20)}`, () => {
			const bytes = fromHex(hex);
			expectEqual(
				bytesOf((writer) => call(writer, `Write${kind}`, value)),
				bytes,
			);
			const reader = readerOf(bytes);
			expectEqual(call(reader, `Read${kind}`), value);
			expect(reader.Cursor).to.equal(bytes.size());
			expectError(() => call(readerOf(bytes.sub(1, -2)), `Read${kind}`), "cannot read");
			expectError(() => call(emptyWriter(), `Write${kind}`, {}), `Write${kind}`, "got table");
		});
	}

	it("refuses integers out of range, 2^32 as U32 among them", () => {
		const writer = emptyWriter();
		for (const bits of [8, 16, 24, 32, 40, 56]) {
			for (const value of [-1, 2 ** bits, 0 / 0])
				expectError(() => call(writer, `WriteU${bits}`, value), "out of range");
			if (bits > 32) continue;
			const half = 2 ** (bits - 1);
			for (const value of [-half - 1, half])
				expectError(() => call(writer, `WriteI${bits}`, value), "out of range");
		}
		expect(writer.Cursor).to.equal(0);
	});

	it("truncates fractions", () => {
		expectEqual(
			bytesOf((writer) => writer.WriteU40(1.9)),
			fromHex("0100000000"),
		);
		expectEqual(
			bytesOf((writer) => writer.WriteI24(-1.9)),
			fromHex("ffffff"),
		);
	});

	it("packs up to eight booleans from bit 0", () => {
		expectEqual(
			bytesOf((writer) => writer.WriteB8(true, false, true, true)),
			fromHex("0d"),
		);
		expectEqual(readerOf(fromHex("0d")).ReadB8(), [true, false, true, true, false, false, false, false]);
		expectError(() => emptyWriter().WriteB8(...new Array<boolean>(9, true)), "at most 8");
		expectError(() => emptyWriter().WriteB8(1 as never), "expected boolean");
	});

	it("writes a counted string bare, and refuses one too long for its prefix", () => {
		expect(bytesOf((writer) => writer.WriteString("abcd", 3))).to.equal("abc");
		expect(readerOf("abcd").ReadString(3)).to.equal("abc");
		expectError(() => emptyWriter().WriteString("ab", 3), "out of range");
		expectError(() => readerOf("ab").ReadString(-1), "count");
		expect(
			readerOf(bytesOf((writer) => writer.WriteString("a".rep(32767))))
				.ReadString()
				.size(),
		).to.equal(32767);
		expectError(() => emptyWriter().WriteString("a".rep(32768)), "32767");
	});

	it("keeps rotations in thousandths of a radian", () => {
		const bytes = bytesOf((writer) => writer.WriteCFrame(CFrame.fromEulerAnglesXYZ(0.1005, -0.2005, 3.0005)));
		expectEqual(bytes.sub(13), fromHex("6400 38ff b80b"));
		expect(readerOf(bytes).ReadCFrame()).to.equal(CFrame.fromEulerAnglesXYZ(0.1, -0.2, 3));
	});

	it("writes in place until it has to grow, and keeps what it wrote", () => {
		const original = buffer.create(2);
		const writer = new BufferWriter(original);
		writer.WriteU16(0x6261);
		expect(writer.Buffer).to.equal(original);
		for (const _ of $range(1, 1000)) writer.WriteU8(0x63);
		writer.Cursor = 1;
		writer.WriteU8(0x2d);
		expect(buffer.readstring(writer.Buffer, 0, 1002)).to.equal(`a-${"c".rep(1000)}`);
	});

	it("blames the caller for a reader or writer that is made from the wrong thing", () => {
		const { BufferReader: readers, BufferWriter: writers } = Bolt;
		expectError(() => readers.fromBuffer("a" as never), "buffers.spec", "fromBuffer needs a buffer");
		expectError(() => readers.fromString(undefined as never), "buffers.spec", "fromString needs a string");
		for (const size of ["big", -1, 0 / 0, math.huge]) {
			expectError(() => writers.new(size as never), "buffers.spec", "BufferWriter.new needs a size");
		}
	});

	it("numbers Instances from 1, each once, and reads back nothing but Instances", () => {
		const [first, second] = [new Instance("Folder"), new Instance("Folder")];
		const writer = emptyWriter();
		for (const instance of [first, second, first]) writer.WriteInstance(instance);
		expectEqual(buffer.readstring(writer.Buffer, 0, writer.Cursor), fromHex("0100 0200 0100"));
		expectEqual(writer.UsedInstances, [first, second]);

		const reader = readerOf(fromHex("0100 0300 0200"));
		reader.UsedInstances = [first, { Name: "Fake" } as Instance];
		expect(reader.ReadInstance()).to.equal(first);
		expect(reader.ReadInstance()).to.equal(undefined);
		expectError(() => reader.ReadInstance(), "expected Instance, got table");
	});
};
