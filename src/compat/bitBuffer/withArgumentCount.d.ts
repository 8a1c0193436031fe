/** Returns a function that passes its arguments to `handle` with their number, trailing `nil`s included. */
declare function withArgumentCount(handle: (count: number, values: unknown[]) => void): (...values: unknown[]) => void;

export = withArgumentCount;
