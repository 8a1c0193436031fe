//!native
//!optimize 2

const WORD = 2 ** 32;

/** Moves the cursor over `size` bytes and returns where they start. Raises, without moving, if they are not there. */
function consume(reader: BufferReader, size: number): number {
	const start = reader.Cursor;
	const length = buffer.len(reader.Buffer);
	if (start + size > length) error(`BufferReader: cannot read ${size} bytes at ${start} of ${length}`, 0);
	reader.Cursor = start + size;
	return start;
}

function readWide(reader: BufferReader, size: number): number {
	const at = consume(reader, size);
	return buffer.readu32(reader.Buffer, at) + buffer.readbits(reader.Buffer, (at + 4) * 8, (size - 4) * 8) * WORD;
}

function vector3At(bytes: buffer, at: number): Vector3 {
	return new Vector3(buffer.readf32(bytes, at), buffer.readf32(bytes, at + 4), buffer.readf32(bytes, at + 8));
}

/** Reads what a `BufferWriter` wrote, from `Cursor` on. Reading past the end raises. */
export class BufferReader {
	/** The position of the next read, in bytes from 0. */
	public Cursor = 0;
	/** The Instances that travelled beside the bytes. One that this side cannot see leaves a gap. */
	public UsedInstances: ReadonlyArray<Instance | undefined> = [];

	/** @param Buffer The bytes. */
	constructor(public Buffer: buffer) {}

	/** Reads one byte as eight booleans, bit 0 first. */
	public ReadB8(): boolean[] {
		const byte = this.ReadU8();
		const flags = new Array<boolean>(8);
		for (const bit of $range(0, 7)) flags[bit] = bit32.btest(byte, 1 << bit);
		return flags;
	}

	/** Reads an unsigned 8-bit integer. */
	public ReadU8(): number {
		return buffer.readu8(this.Buffer, consume(this, 1));
	}

	/** Reads an unsigned 16-bit integer. */
	public ReadU16(): number {
		return buffer.readu16(this.Buffer, consume(this, 2));
	}

	/** Reads an unsigned 24-bit integer. */
	public ReadU24(): number {
		return buffer.readbits(this.Buffer, consume(this, 3) * 8, 24);
	}

	/** Reads an unsigned 32-bit integer. */
	public ReadU32(): number {
		return buffer.readu32(this.Buffer, consume(this, 4));
	}

	/** Reads an unsigned 40-bit integer. */
	public ReadU40(): number {
		return readWide(this, 5);
	}

	/** Reads an unsigned 56-bit integer. */
	public ReadU56(): number {
		return readWide(this, 7);
	}

	/** Reads a signed 8-bit integer. */
	public ReadI8(): number {
		return buffer.readi8(this.Buffer, consume(this, 1));
	}

	/** Reads a signed 16-bit integer. */
	public ReadI16(): number {
		return buffer.readi16(this.Buffer, consume(this, 2));
	}

	/** Reads a signed 24-bit integer. */
	public ReadI24(): number {
		const value = this.ReadU24();
		return value < 2 ** 23 ? value : value - 2 ** 24;
	}

	/** Reads a signed 32-bit integer. */
	public ReadI32(): number {
		return buffer.readi32(this.Buffer, consume(this, 4));
	}

	/** Reads a 32-bit float. */
	public ReadF32(): number {
		return buffer.readf32(this.Buffer, consume(this, 4));
	}

	/** Reads a 64-bit float. */
	public ReadF64(): number {
		return buffer.readf64(this.Buffer, consume(this, 8));
	}

	/** Reads an Instance, or `nil` if this side cannot see it. Raises if the sender put anything else in its place. */
	public ReadInstance(): Instance | undefined {
		const instance: unknown = this.UsedInstances[this.ReadU16() - 1];
		if (instance === undefined || typeIs(instance, "Instance")) return instance;
		error(`BufferReader:ReadInstance: expected Instance, got ${typeOf(instance)}`, 0);
	}

	/** Reads a string with its length; or, with `count`, that many bytes. */
	public ReadString(count?: number): string {
		let size = count;
		if (size === undefined) {
			const first = this.ReadU8();
			size = (first % 2 === 0 ? first : first + this.ReadU8() * 256) >>> 1;
		} else if (!typeIs(size, "number") || !(size >= 0)) {
			error(`BufferReader:ReadString: the count must be a number of at least 0, got ${size}`, 0);
		}
		return buffer.readstring(this.Buffer, consume(this, math.floor(size)), size);
	}

	/** Reads two 32-bit floats. */
	public ReadVector2(): Vector2 {
		const at = consume(this, 8);
		return new Vector2(buffer.readf32(this.Buffer, at), buffer.readf32(this.Buffer, at + 4));
	}

	/** Reads three 32-bit floats. */
	public ReadVector3(): Vector3 {
		return vector3At(this.Buffer, consume(this, 12));
	}

	/** Reads a position and XYZ Euler angles. */
	public ReadCFrame(): CFrame {
		const bytes = this.Buffer;
		const at = consume(this, 18);
		const rotation = CFrame.fromEulerAnglesXYZ(
			buffer.readi16(bytes, at + 12) / 1000,
			buffer.readi16(bytes, at + 14) / 1000,
			buffer.readi16(bytes, at + 16) / 1000,
		);
		return rotation.add(vector3At(bytes, at));
	}

	/** Reads three bytes. */
	public ReadColor3(): Color3 {
		const packed = this.ReadU24();
		return Color3.fromRGB(packed & 255, (packed >>> 8) & 255, packed >>> 16);
	}
}
