/** Arguments or results, with their count. */
export type Args = Array<unknown> & { n: number };

export declare const NO_ARGS: Args;

export declare function pack(...values: Array<unknown>): Args;
/** Returns the values one by one. Typed as one value, so that `return spread(args)` passes them all on. */
export declare function spread(args: Args): unknown;
/** Makes an ordinary function of one that takes and returns Args. */
export declare function variadic(body: (args: Args) => Args | undefined | void): Callback;
/** Like `variadic`, with the first argument kept apart. */
export declare function variadicAfter<T>(body: (first: T, args: Args) => Args | undefined | void): Callback;
/** Makes a function that calls `check(name)` and then `body`. */
export declare function guarded(check: (name: string) => void, name: string, body: Callback): Callback;
export declare function call(callee: Callback, args: Args): Args;
export declare function callAfter(callee: Callback, first: unknown, args: Args): Args;
/** `xpcall`: the first result says whether the call succeeded. */
export declare function protectedCall(callee: Callback, onError: (thrown: unknown) => unknown, args: Args): Args;
export declare function rest(args: Args): Args;
export declare function prepend(first: unknown, args: Args): Args;
