import { expectFunction } from "../codec/schema/define";
import type { Disconnect } from "./types";

/** Sees each incoming packet and query. Returning false drops it. */
export type Middleware = (name: string, data: unknown, player?: Player) => boolean | void;

// Replaced rather than changed, so that middleware may disconnect itself.
let chain: readonly { readonly middleware: Middleware }[] = [];

/** Told when middleware comes or goes, so that packets pay nothing for it while there is none. */
export const onMiddlewareChange = new Array<() => void>();

export function hasMiddleware(): boolean {
	return !chain.isEmpty();
}

export function passesMiddleware(name: string, data: unknown, player?: Player): boolean {
	for (const { middleware } of chain) if (middleware(name, data, player) === false) return false;
	return true;
}

function setChain(entries: typeof chain): void {
	chain = entries;
	for (const hook of onMiddlewareChange) hook();
}

/** Adds middleware for incoming packets and queries, after any that was added before. Returns a disconnect function. */
export function use(middleware: Middleware): Disconnect {
	expectFunction(middleware, "use: the middleware");
	const entry = { middleware };
	setChain([...chain, entry]);
	return () => setChain(chain.filter((other) => other !== entry));
}
