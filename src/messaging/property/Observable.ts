import type { Schema } from "../../codec/schema/Schema";
import { expectFunction } from "../../codec/schema/define";
import { runInThread } from "../../transport/runInThread";
import type { Disconnect } from "../types";
import { copyValue } from "./wireValue";

interface Observer {
	readonly callback: (value: unknown) => void;
	/** The last change that it was told of. */
	seen: number;
}

/** A wire value as it arrives, of which `get` and observers are given copies. */
export class Observable {
	private observers: readonly Observer[] = [];
	private changes = 0;

	public constructor(
		private readonly name: string,
		private readonly schema: Schema,
		public value: unknown,
	) {}

	public change(value: unknown): void {
		this.value = value;
		this.changes += 1;
		for (const observer of this.observers) {
			// An observer may set the property again. The rest are then told once, of the newest value.
			if (observer.seen < this.changes) this.notify(observer);
		}
	}

	public api(): { readonly get: () => unknown; readonly observe: (callback: Observer["callback"]) => Disconnect } {
		return {
			get: () => copyValue(this.schema, this.value),
			observe: (callback) => {
				expectFunction(callback, `${this.name}: the observer`);
				const observer: Observer = { callback, seen: 0 };
				this.observers = [...this.observers, observer];
				this.notify(observer);
				return () => {
					observer.seen = math.huge;
					this.observers = this.observers.filter((other) => other !== observer);
				};
			},
		};
	}

	private notify(observer: Observer): void {
		observer.seen = this.changes;
		runInThread(() => observer.callback(copyValue(this.schema, this.value)));
	}
}
