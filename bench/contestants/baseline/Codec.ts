/** Straight-line code for one schema. Both functions return the offset after the value, and check nothing. */
export interface Codec<T> {
	write: (bytes: buffer, at: number, value: T) => number;
	read: (bytes: buffer, at: number) => LuaTuple<[T, number]>;
}
