//!native
//!optimize 2
import type { Codec, ValueCodec } from "../../codec/Codec";
import type { Encoded } from "../../codec/encoding";
import { LONGEST_VARINT, putVarint, takeVarint, varintSize } from "../../codec/stream/varint";
import { reserve } from "../../codec/stream/Writer";
import type { Request } from "../../transport/Channel";

// A request is its call's number and the value. A reply is twice that number and the value; or twice that number plus
// one, and a byte that says why the call failed.

export const enum Failure {
	Handler = 1,
	RateLimit,
	Busy,
	Malformed,
	Dropped,
	Unanswered,
}

export const FAILURE_TEXT: Readonly<Record<Failure, string>> = {
	[Failure.Handler]: "the server's handler failed",
	[Failure.RateLimit]: "the server refused the call: it is over its rate limit",
	[Failure.Busy]: "the server refused the call: too many queries are in flight",
	[Failure.Malformed]: "the server refused the call: it could not read the request",
	[Failure.Dropped]: "the server refused the call",
	[Failure.Unanswered]: "the call timed out: the server has no listener for it",
};

export interface Reply extends Request {
	readonly failure?: Failure;
}

/** The number to write before the next value. Passing it this way spares a table for each message. */
export const heading = { next: 0 };

type Write = ValueCodec["writeValue"];
type FramedCodec = ValueCodec & Pick<Codec, "tryWriteValue">;

function headed(write: Write): Write {
	return (writer, value, cursor) =>
		write(writer, value, putVarint(reserve(writer, cursor + LONGEST_VARINT), cursor, heading.next));
}

export function requestCodec(codec: Codec): FramedCodec {
	return {
		writeValue: headed(codec.writeValue),
		tryWriteValue: codec.tryWriteValue && headed(codec.tryWriteValue),
		readValue: (reader, cursor) => {
			const [call, start] = takeVarint(reader.buffer, cursor);
			const [data, finish] = codec.readValue(reader, start);
			return $tuple(identity<Request>({ call, data }), finish);
		},
	};
}

export function replyCodec(codec: Codec): FramedCodec {
	return {
		writeValue: headed(codec.writeValue),
		tryWriteValue: codec.tryWriteValue && headed(codec.tryWriteValue),
		readValue: (reader, cursor) => {
			const [header, start] = takeVarint(reader.buffer, cursor);
			const call = header.idiv(2);
			if (header % 2 === 1)
				return $tuple(identity<Reply>({ call, failure: buffer.readu8(reader.buffer, start) }), start + 1);
			const [data, finish] = codec.readValue(reader, start);
			return $tuple(identity<Reply>({ call, data }), finish);
		},
	};
}

export function failureReply(call: number, failure: Failure): Encoded {
	const bytes = buffer.create(varintSize(call * 2 + 1) + 1);
	buffer.writeu8(bytes, putVarint(bytes, 0, call * 2 + 1), failure);
	return { bytes, references: {}, referenceCount: 0 };
}
