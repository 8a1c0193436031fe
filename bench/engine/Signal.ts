//!native
//!optimize 2

export type Handler = (a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown) => void;

/** A signal that calls its handlers directly. Roblox gives each a thread, which would cost every contestant alike. */
export class Signal {
	// Replaced and never changed, so that a handler may connect or disconnect during `fire`.
	handlers: readonly Handler[] = [];

	Connect(handler: Handler) {
		this.handlers = [...this.handlers, handler];
		const connection = {
			Connected: true,
			Disconnect: () => {
				connection.Connected = false;
				this.handlers = this.handlers.filter((other) => other !== handler);
			},
		};
		return connection;
	}

	fire(value?: unknown) {
		for (const handler of this.handlers) handler(value);
	}
}
