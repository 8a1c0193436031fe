//!native
//!optimize 2

type Handler = (first?: unknown, second?: unknown, third?: unknown) => void;

/** A signal that calls its handlers directly. Roblox gives each a thread, which would cost every contestant alike. */
export class Signal {
	// Replaced and never changed, so that a handler may connect or disconnect during `fire`.
	private handlers: readonly Handler[] = [];

	Connect(handler: Handler) {
		this.handlers = [...this.handlers, handler];
		return {
			Disconnect: () => {
				this.handlers = this.handlers.filter((other) => other !== handler);
			},
		};
	}

	fire(first?: unknown, second?: unknown, third?: unknown) {
		for (const handler of this.handlers) handler(first, second, third);
	}
}
