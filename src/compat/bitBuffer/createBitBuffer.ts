//!native
//!optimize 2

import { appearance } from "./appearance";
import { bits } from "./bits";
import { floats } from "./floats";
import { geometry } from "./geometry";
import { integers } from "./integers";
import { output } from "./output";
import { positions } from "./positions";
import { createStream } from "./stream";
import { strings } from "./strings";
import type { Binders, BitBuffer, BitStream } from "./types";

const binders: Partial<Record<string, (stream: BitStream, name: string) => unknown>> = {
	...output,
	...positions,
	...integers,
	...floats,
	...strings,
	...bits,
	...geometry,
	...appearance,
} satisfies Binders<BitBuffer>;

// A cleared table keeps its room, and so do its clones: a typical save binds its functions without a rehash.
const USUAL_FUNCTION_COUNT = 16;
const roomyTable = new Map<string, unknown>();
for (const slot of $range(1, USUAL_FUNCTION_COUNT)) roomyTable.set(tostring(slot), true);
roomyTable.clear();

/** Returns a BitBuffer that holds the bytes of `content`, or an empty one. */
export function createBitBuffer(content?: string): BitBuffer {
	if (content !== undefined && !typeIs(content, "string"))
		error(`BitBuffer: expected string or nil, got ${typeOf(content)}`, 2);
	const stream = createStream(content ?? "");

	// A dot call needs a closure for each buffer and function. Making all of them would cost more than writing a
	// small save does, so each is made when it is first asked for.
	const bind = (functions: Map<string, unknown>, key: unknown) => {
		const name = key as string;
		const binder = binders[name];
		if (binder === undefined) return undefined;
		const bound = binder(stream, name);
		functions.set(name, bound);
		return bound;
	};
	return setmetatable(table.clone(roomyTable), { __index: bind }) as unknown as BitBuffer;
}
