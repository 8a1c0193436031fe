//!native
//!optimize 2

import { refuseOverrun, refuseType } from "./checks";
import type { BitStream } from "./types";

/** Returns the binder of a function that checks its argument's type and hands it to `append`. */
export function writerOf<Type extends keyof CheckableTypes>(
	typeName: Type,
	append: (stream: BitStream, value: CheckableTypes[Type], name: string) => void,
) {
	return (stream: BitStream, name: string) => (value: CheckableTypes[Type]) => {
		if (typeOf(value) !== typeName) refuseType(name, typeName, value);
		append(stream, value, name);
	};
}

/** Returns the binder of a function that reads a value of `size` bytes with `take`, or nothing if fewer are left. */
export function readerOf<Value>(size: number, take: (stream: BitStream, name: string) => Value) {
	const width = size * 8;
	return (stream: BitStream, name: string) => () => {
		if (stream.pointer + width > stream.length) refuseOverrun(name);
		return take(stream, name);
	};
}

/** Returns the binder of a function that reads a value of varying size with `take`, and rewinds if that raises. */
export function rewindingReaderOf<Value>(take: (stream: BitStream, name: string) => Value) {
	return (stream: BitStream, name: string) => () => {
		const start = stream.pointer;
		const [isRead, value] = pcall(take, stream, name);
		if (isRead) return value;
		stream.pointer = start;
		error(value, 0);
	};
}
