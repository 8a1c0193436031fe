//!native
//!optimize 2
import type { Handler } from "./Signal";

/** The handlers that are about to be called for one receiver, with their arguments. */
export class Mailbox {
	private readonly letters = new Array<[Handler, ...Parameters<Handler>]>();

	post(handlers: readonly Handler[], a: unknown, b: unknown, c: unknown, d?: unknown, e?: unknown, f?: unknown) {
		for (const handler of handlers) this.letters.push([handler, a, b, c, d, e, f]);
	}

	deliver() {
		const { letters } = this;
		for (const letter of letters) {
			letter[0](letter[1], letter[2], letter[3], letter[4], letter[5], letter[6]);
		}
		letters.clear();
	}
}
