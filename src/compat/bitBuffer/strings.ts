//!native
//!optimize 2

import { fromBase64 } from "../../codec/bytes/base64";
import { appendRun, peekRun } from "./byteRuns";
import { checkInteger, refuse, refuseOverrun, refuseType } from "./checks";
import { appendBits, takeBits } from "./stream";
import type { Binders, BitStream, Strings } from "./types";

const LENGTH_BITS = 24;
const LONGEST_STRING = 2 ** LENGTH_BITS - 1;
const FIRST_SEARCH_BYTES = 24;

/** Reads up to the next zero byte, and skips it. */
export function takeTerminated(stream: BitStream, name: string): string {
	const available = (stream.length - stream.pointer).idiv(8);
	let text = "";
	// Each piece doubles the text, so a short string never pays for the rest of a long stream.
	while (text.size() < available) {
		const searched = text.size();
		const count = math.min(searched + FIRST_SEARCH_BYTES, available - searched);
		const piece = peekRun(stream, stream.pointer + searched * 8, count);
		const [terminator] = piece.find("\0", 1, true);
		if (terminator !== undefined) {
			stream.pointer += (searched + terminator) * 8;
			return text + piece.sub(1, terminator - 1);
		}
		text += piece;
	}
	refuseOverrun(name);
}

/** BitBuffer accepts Base64 without its padding, which the strict decoder does not. */
function withPadding(text: string): string {
	if (text.find("=", 1, true)[0] !== undefined) return text;
	const [, lineBreaks] = text.gsub("[\r\n]", "");
	return text + "=".rep((lineBreaks - text.size()) % 4);
}

export const strings: Binders<Strings> = {
	writeString: (stream, name) => (text) => {
		if (!typeIs(text, "string")) refuseType(name, "string", text);
		const count = text.size();
		if (count > LONGEST_STRING) refuse(name, `${count} bytes are more than the limit of ${LONGEST_STRING}`);
		appendBits(stream, LENGTH_BITS, count);
		appendRun(stream, text);
	},

	readString: (stream, name) => () => {
		const count = takeBits(stream, LENGTH_BITS, name);
		const start = stream.pointer;
		if (start + count * 8 > stream.length) {
			stream.pointer = start - LENGTH_BITS;
			refuseOverrun(name);
		}
		stream.pointer = start + count * 8;
		return peekRun(stream, start, count);
	},

	writeTerminatedString: (stream, name) => (text) => {
		if (!typeIs(text, "string")) refuseType(name, "string", text);
		appendRun(stream, text);
		appendBits(stream, 8, 0);
	},

	readTerminatedString: (stream, name) => () => takeTerminated(stream, name),

	writeSetLengthString: (stream, name) => (text) => {
		if (!typeIs(text, "string")) refuseType(name, "string", text);
		appendRun(stream, text);
	},

	readSetLengthString: (stream, name) => (count) => {
		checkInteger(name, "length", count, 0, math.huge);
		const start = stream.pointer;
		if (start + count * 8 > stream.length) refuseOverrun(name);
		stream.pointer = start + count * 8;
		return peekRun(stream, start, count);
	},

	writeBase64: (stream, name) => (text) => {
		if (!typeIs(text, "string")) refuseType(name, "string", text);
		const [isValid, decoded] = pcall(fromBase64, withPadding(text));
		if (!isValid) refuse(name, tostring(decoded));
		appendRun(stream, buffer.tostring(decoded));
	},
};
