import type { Key, List } from "../stream/lists";

/** Writes a column of Vector3 from `byteAt` on. Returns false at a value that is none, or holds a refused NaN. */
declare function putVectors(
	target: buffer,
	byteAt: number,
	rows: List,
	key: Key | undefined,
	count: number,
	refusesNaN: boolean,
): boolean;

export = putVectors;
