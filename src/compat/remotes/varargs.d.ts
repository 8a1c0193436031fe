import type { Values } from "./Way";

/** Returns a method that gives `handle` its arguments with their number, and returns what that returns. */
export declare function packing(handle: (target: unknown, values: Values) => unknown): Callback;

/** Returns a method of `wrapper` that sends up to `most` arguments as a list. Any other call goes to `otherwise`. */
export declare function firing(wrapper: object, most: number, send: Callback, otherwise: Callback): Callback;

/** The same for a method whose first argument is a player. */
export declare function firingTo(wrapper: object, most: number, send: Callback, otherwise: Callback): Callback;

/** Calls `callback` with `count` values, after the player if there is one. Gives its results with their number. */
export declare function callWith(callback: Callback, values: Values, count: number, player?: Player): Values;

/** Returns a signal's `Wait`, which listens through `connectOnce`. */
export declare function waitFor(connectOnce: (listener: Callback) => RBXScriptConnection): Callback;

/** Returns a method that calls `method` on `target`, whatever it is called on. */
export declare function forwarding(method: Callback, target: object): Callback;
