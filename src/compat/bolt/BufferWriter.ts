//!native
//!optimize 2

const WORD = 2 ** 32;
const SHORT_STRING_LIMIT = 128;
const LONGEST_STRING = 2 ** 15 - 1;
const MOST_INSTANCES = 0xffff;

function refuse(method: string, reason: string): never {
	error(`BufferWriter:${method}: ${reason}`, 0);
}

function checkType(method: string, value: unknown, expected: keyof CheckableTypes): void {
	if (typeOf(value) !== expected) refuse(method, `expected ${expected}, got ${typeOf(value)}`);
}

/** Returns `value` without its fraction. Raises unless it is at least `min` and below `limit`. */
function truncate(method: string, value: number, min: number, limit: number): number {
	if (!typeIs(value, "number")) checkType(method, value, "number");
	if (!(value >= min && value < limit)) refuse(method, `${value} is out of range [${min}, ${limit})`);
	return value < 0 ? math.ceil(value) : math.floor(value);
}

/** Moves the cursor over `size` bytes and returns where they start. It may replace `Buffer`, so call it first. */
function claim(writer: BufferWriter, size: number): number {
	const start = writer.Cursor;
	const capacity = buffer.len(writer.Buffer);
	if (start + size > capacity) {
		const grown = buffer.create(math.max(start + size, capacity * 2));
		buffer.copy(grown, 0, writer.Buffer);
		writer.Buffer = grown;
	}
	writer.Cursor = start + size;
	return start;
}

/** Writes the low `size` bytes of an integer, at most four. */
function writeInteger(writer: BufferWriter, size: number, value: number): void {
	const at = claim(writer, size);
	buffer.writebits(writer.Buffer, at * 8, size * 8, value);
}

function writeFloat32(writer: BufferWriter, value: number): void {
	const at = claim(writer, 4);
	buffer.writef32(writer.Buffer, at, value);
}

function writeWide(writer: BufferWriter, method: string, size: number, value: number): void {
	const whole = truncate(method, value, 0, 256 ** size);
	writeInteger(writer, 4, whole % WORD);
	writeInteger(writer, size - 4, whole.idiv(WORD));
}

/**
 * Writes little-endian values at `Cursor`, growing `Buffer` as needed. Integers lose their fraction. A value of the
 * wrong type or out of range raises and writes nothing.
 */
export class BufferWriter {
	/** The position of the next write, in bytes from 0. */
	public Cursor = 0;
	/** The Instances written so far, which travel beside the bytes. */
	public UsedInstances: Instance[] = [];

	/** @param Buffer The bytes. Growing and `Fit` replace it. */
	constructor(public Buffer: buffer) {}

	/** Writes up to eight booleans in one byte, the first in bit 0. */
	public WriteB8(...flags: boolean[]): void {
		if (flags.size() > 8) refuse("WriteB8", `expected at most 8 booleans, got ${flags.size()}`);
		let byte = 0;
		for (const position of $range(flags.size(), 1, -1)) {
			checkType("WriteB8", flags[position - 1], "boolean");
			byte = byte * 2 + (flags[position - 1] ? 1 : 0);
		}
		writeInteger(this, 1, byte);
	}

	/** Writes an unsigned 8-bit integer. */
	public WriteU8(value: number): void {
		writeInteger(this, 1, truncate("WriteU8", value, 0, 2 ** 8));
	}

	/** Writes an unsigned 16-bit integer. */
	public WriteU16(value: number): void {
		writeInteger(this, 2, truncate("WriteU16", value, 0, 2 ** 16));
	}

	/** Writes an unsigned 24-bit integer. */
	public WriteU24(value: number): void {
		writeInteger(this, 3, truncate("WriteU24", value, 0, 2 ** 24));
	}

	/** Writes an unsigned 32-bit integer. */
	public WriteU32(value: number): void {
		writeInteger(this, 4, truncate("WriteU32", value, 0, 2 ** 32));
	}

	/** Writes an unsigned 40-bit integer. */
	public WriteU40(value: number): void {
		writeWide(this, "WriteU40", 5, value);
	}

	/** Writes an unsigned 56-bit integer. */
	public WriteU56(value: number): void {
		writeWide(this, "WriteU56", 7, value);
	}

	/** Writes a signed 8-bit integer. */
	public WriteI8(value: number): void {
		writeInteger(this, 1, truncate("WriteI8", value, -(2 ** 7), 2 ** 7));
	}

	/** Writes a signed 16-bit integer. */
	public WriteI16(value: number): void {
		writeInteger(this, 2, truncate("WriteI16", value, -(2 ** 15), 2 ** 15));
	}

	/** Writes a signed 24-bit integer. */
	public WriteI24(value: number): void {
		writeInteger(this, 3, truncate("WriteI24", value, -(2 ** 23), 2 ** 23));
	}

	/** Writes a signed 32-bit integer. */
	public WriteI32(value: number): void {
		writeInteger(this, 4, truncate("WriteI32", value, -(2 ** 31), 2 ** 31));
	}

	/** Writes a 32-bit float. */
	public WriteF32(value: number): void {
		checkType("WriteF32", value, "number");
		writeFloat32(this, value);
	}

	/** Writes a 64-bit float. */
	public WriteF64(value: number): void {
		checkType("WriteF64", value, "number");
		const at = claim(this, 8);
		buffer.writef64(this.Buffer, at, value);
	}

	/** Writes the position of `instance` in `UsedInstances`, adding it if it is new. */
	public WriteInstance(instance: Instance): void {
		checkType("WriteInstance", instance, "Instance");
		let position = this.UsedInstances.indexOf(instance) + 1;
		if (position === 0) {
			if (this.UsedInstances.size() >= MOST_INSTANCES)
				refuse("WriteInstance", `more than ${MOST_INSTANCES} Instances`);
			position = this.UsedInstances.push(instance);
		}
		writeInteger(this, 2, position);
	}

	/** Writes a length and up to 32,767 bytes; or, with `count`, that many of the bytes and no length. */
	public WriteString(text: string, count?: number): void {
		checkType("WriteString", text, "string");
		let size = text.size();
		if (count !== undefined) size = truncate("WriteString", count, 0, size + 1);
		else if (size < SHORT_STRING_LIMIT) writeInteger(this, 1, size * 2);
		else if (size <= LONGEST_STRING) writeInteger(this, 2, size * 2 + 1);
		else refuse("WriteString", `${size} bytes are more than ${LONGEST_STRING}; write the length and pass a count`);
		const at = claim(this, size);
		buffer.writestring(this.Buffer, at, text, size);
	}

	/** Writes two 32-bit floats. */
	public WriteVector2(value: Vector2): void {
		checkType("WriteVector2", value, "Vector2");
		writeFloat32(this, value.X);
		writeFloat32(this, value.Y);
	}

	/** Writes three 32-bit floats. */
	public WriteVector3(value: Vector3): void {
		checkType("WriteVector3", value, "Vector3");
		writeFloat32(this, value.X);
		writeFloat32(this, value.Y);
		writeFloat32(this, value.Z);
	}

	/** Writes the position, then the XYZ Euler angles in thousandths of a radian: 18 bytes. */
	public WriteCFrame(value: CFrame): void {
		checkType("WriteCFrame", value, "CFrame");
		this.WriteVector3(value.Position);
		const [x, y, z] = value.ToEulerAnglesXYZ();
		writeInteger(this, 2, x * 1000);
		writeInteger(this, 2, y * 1000);
		writeInteger(this, 2, z * 1000);
	}

	/** Writes three bytes. Components outside 0 to 1 are clamped. */
	public WriteColor3(value: Color3): void {
		checkType("WriteColor3", value, "Color3");
		writeInteger(this, 1, math.clamp(value.R * 255, 0, 255));
		writeInteger(this, 1, math.clamp(value.G * 255, 0, 255));
		writeInteger(this, 1, math.clamp(value.B * 255, 0, 255));
	}

	/** Cuts `Buffer` off at `Cursor`. */
	public Fit(): void {
		const fitted = buffer.create(this.Cursor);
		buffer.copy(fitted, 0, this.Buffer, 0, math.min(this.Cursor, buffer.len(this.Buffer)));
		this.Buffer = fitted;
	}
}
