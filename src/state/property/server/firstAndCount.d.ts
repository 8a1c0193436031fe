/** Gives the first result of the call that is its argument, and how many there were. */
declare function firstAndCount(results: unknown): LuaTuple<[first: unknown, count: number]>;

export = firstAndCount;
