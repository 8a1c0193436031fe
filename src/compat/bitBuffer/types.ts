/** Writes values of any bit width one after another, and reads them back. Call its functions with a dot. */
export interface BitBuffer extends Output, Positions, Integers, Floats, Strings, Bits, Geometry, Appearance {}

/** For each function of `T`, a factory that ties it to one stream. `name` is the function's own, for errors. */
export type Binders<T> = { readonly [Name in keyof T]: (stream: BitStream, name: string) => T[Name] };

/** The state of one BitBuffer. Every count is in bits. */
export interface BitStream {
	/** Zero from `length` on, and longer than `capacity`, so that whole words can be read and written at the end. */
	bytes: buffer;
	capacity: number;
	length: number;
	/** Where the next read starts. */
	pointer: number;
	/** How far `getPointer` runs ahead of `pointer`: see `setPointerByte`. */
	lead: number;
}

export interface Output {
	/** Returns the bytes, the last one padded with zeros. */
	readonly dumpString: () => string;
	/** Returns the bits as digits, in groups of eight. */
	readonly dumpBinary: () => string;
	/** Returns the bytes in lower-case hexadecimal. */
	readonly dumpHex: () => string;
	/** Returns the bytes in Base64. */
	readonly dumpBase64: () => string;
	/** Iterates over `dumpString()` in pieces of `size` bytes, giving each one's position, from 1, and the piece. */
	readonly exportChunk: (size: number) => IterableFunction<LuaTuple<[position: number, chunk: string]>>;
	/** Iterates over `dumpBase64()` in pieces of `size` characters, 76 by default. */
	readonly exportBase64Chunk: (size?: number) => IterableFunction<string>;
	/** Iterates over `dumpHex()` in pieces of `size` characters. */
	readonly exportHexChunk: (size: number) => IterableFunction<string>;
	/** Returns the CRC-32 of the bytes. */
	readonly crc32: () => number;
	/** Returns the Adler-32 checksum of the bytes. */
	readonly adler32: () => number;
}

export interface Positions {
	/** Returns the length in bits. */
	readonly getLength: () => number;
	/** Returns the length in bytes, counting a partial one. */
	readonly getByteLength: () => number;
	/** Returns the read position in bits, from 0. */
	readonly getPointer: () => number;
	/** Moves the read position to a bit, from 0. */
	readonly setPointer: (bit: number) => void;
	/** Moves the read position to `bits` before the end. */
	readonly setPointerFromEnd: (bits: number) => void;
	/** Returns the byte, from 1, in which the next read starts. */
	readonly getPointerByte: () => number;
	/** Makes the next read start at a byte, from 1. `getPointer` and `isFinished` count that byte as already read. */
	readonly setPointerByte: (byte: number) => void;
	/** Does `setPointerByte(getByteLength() - bytes)`. */
	readonly setPointerByteFromEnd: (bytes: number) => void;
	/** Returns whether the read position is at the end. */
	readonly isFinished: () => boolean;
}

export interface Integers extends Accessors<Record<"Byte" | `${"UInt" | "Int"}${8 | 16 | 32}`, number>> {
	/** Appends an integer from 0 to 2^width − 1, for a width of 1 to 64. */
	readonly writeUnsigned: (width: number, value: number) => void;
	/** Reads what `writeUnsigned` wrote with this width. */
	readonly readUnsigned: (width: number) => number;
	/** Appends an integer in two's complement, for a width of 2 to 64. */
	readonly writeSigned: (width: number, value: number) => void;
	/** Reads what `writeSigned` wrote with this width. */
	readonly readSigned: (width: number) => number;
}

export interface Floats extends Accessors<Record<`Float${16 | 32 | 64}`, number>> {
	/** Appends a sign bit, an exponent and a mantissa as IEEE 754 lays them out, for widths of 1 to 64. */
	readonly writeFloat: (exponentWidth: number, mantissaWidth: number, value: number) => void;
	/** Reads what `writeFloat` wrote with these widths. */
	readonly readFloat: (exponentWidth: number, mantissaWidth: number) => number;
}

export interface Strings {
	/** Appends a 24-bit length and the bytes. */
	readonly writeString: (text: string) => void;
	/** Reads what `writeString` wrote. */
	readonly readString: () => string;
	/** Appends the bytes and a zero byte. */
	readonly writeTerminatedString: (text: string) => void;
	/** Reads up to the next zero byte, and skips it. */
	readonly readTerminatedString: () => string;
	/** Appends the bytes alone. */
	readonly writeSetLengthString: (text: string) => void;
	/** Reads `length` bytes. */
	readonly readSetLengthString: (length: number) => string;
	/** Appends the bytes that Base64 text spells. Line breaks are skipped and the padding may be left out. */
	readonly writeBase64: (text: string) => void;
}

export interface Bits {
	/** Appends one bit for each argument, which must be 0 or 1. */
	readonly writeBits: (...bits: number[]) => void;
	/** Reads `count` bits as zeros and ones. */
	readonly readBits: (count: number) => number[];
	/** Appends one bit for each argument: 0 for `false` and `nil`, otherwise 1. */
	readonly writeField: (...flags: unknown[]) => void;
	/** Reads `count` bits as booleans. */
	readonly readField: (count: number) => boolean[];
}

export type Geometry = Accessors<{
	Vector2: Vector2;
	Vector3: Vector3;
	CFrame: CFrame;
	Ray: Ray;
	Rect: Rect;
	Region3: Region3;
	UDim: UDim;
	UDim2: UDim2;
}>;

export type Appearance = Accessors<{
	BrickColor: BrickColor;
	Color3: Color3;
	ColorSequence: ColorSequence;
	NumberRange: NumberRange;
	NumberSequence: NumberSequence;
	Enum: EnumItem;
}>;

/** `writeName(value)` and `readName()` for each `Name: Value` of `Values`. */
type Accessors<Values> = {
	readonly [Name in keyof Values & string as `write${Name}`]: (value: Values[Name]) => void;
} & {
	readonly [Name in keyof Values & string as `read${Name}`]: () => Values[Name];
};
