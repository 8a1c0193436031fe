import type { Key, List } from "./stream/lists";
import type { Reader } from "./stream/Reader";
import type { Writer } from "./stream/Writer";

/**
 * Writes or reads one column: `rows[1..count]`, or their field `key`, in which case `rows` holds exactly `count` tables
 * and each has false for a boolean that is yet to be read. The column's bits start at bit `bitAt` and its
 * fixed bytes at `byteAt`, both inside a block that is already open; its tail starts at `cursor`. Returns where the
 * tail ends.
 */
export type ColumnPass<Stream> = (
	stream: Stream,
	rows: List,
	key: Key | undefined,
	count: number,
	bitAt: number,
	byteAt: number,
	cursor: number,
) => number;

export type WriteOne = (writer: Writer, value: unknown, bitAt: number, byteAt: number, cursor: number) => number;
export type ReadOne = (reader: Reader, bitAt: number, byteAt: number, cursor: number) => LuaTuple<[unknown, number]>;

/**
 * Reads values that stand one after another, up to the reader's limit, into an empty list. Gives their number, or
 * infinity when there are more than `most`. The values must not be empty.
 */
export type ReadRun = (reader: Reader, cursor: number, values: List, most: number) => number;

/** The room that one value takes: in a block (docs/format.md), and in memory, where nil stands for none. */
export interface Size {
	readonly bits: number;
	readonly bytes: number;
	/** The fewest bytes in its tail, or nil when it never has one. */
	readonly tail?: number;
	/**
	 * An upper estimate of the bytes that reading it builds, which whoever asks for the value accounts for. What its
	 * counts and choices add is taken from `Reader.memoryLeft`. The content of strings and buffers is in neither.
	 */
	readonly memory?: number;
	/** What it adds to the temporary lists of a column that is being read. */
	readonly scratch?: number;
}

export interface ColumnCodec {
	readonly write: ColumnPass<Writer>;
	readonly read: ColumnPass<Reader>;
}

/** The same bytes as a column of one, without the list. */
export interface SingleCodec {
	readonly writeOne: WriteOne;
	readonly readOne: ReadOne;
}

/** A value that stands alone, in a block of its own. */
export interface ValueCodec {
	readonly writeValue: (writer: Writer, value: unknown, cursor: number) => number;
	readonly readValue: (reader: Reader, cursor: number) => LuaTuple<[unknown, number]>;
}

/**
 * How a schema's values become bytes. A writer raises anything at all for a wrong value and leaves the explaining to
 * `explain`; a reader raises the reason.
 */
export interface Codec extends Size, ColumnCodec, SingleCodec, ValueCodec {
	readonly memory: number;
	readonly scratch: number;
	/** The fewest bits that a value takes, by which a claimed count is checked. */
	readonly leastBits: number;
	/** Where a type can do better than `readValue` again and again. It may find faults in another order. */
	readonly readRun?: ReadRun;
	/** A compiled module's code for whole messages of this type. */
	readonly message?: CompiledMessage;
}

/** What stands in for a fast codec, with the transport's sender and handler around it. `compiler/emitMessage.ts` writes it. */
export interface CompiledMessage {
	readonly mostMemory: number;
	/** A link that takes the value itself, and opens its own block. */
	readonly write: (value: unknown, bytes: buffer, start: number, cursor: number, writer: Writer) => number;
	readonly createSender: (destination: object) => Callback;
	readonly createHandler: (counts: object, target: object, source: object, instanceBytes: number) => Callback;
}
