import type { ClassExtension } from "../../testing";

type Capabilities = { readonly names: string };

/** `Sandboxed` and `Capabilities`, which Lune has no values for. They limit nothing here. */
export class Sandboxes {
	/** Whether setting either raises. */
	isLocked = false;
	private readonly sandboxed = new Map<Instance, boolean>();
	private readonly capabilities = new Map<Instance, Capabilities>();
	/** One value for each set, so that equal sets compare equal. */
	private readonly sets = new Map<string, Capabilities>();

	readonly classes: Record<string, ClassExtension & { setters: Record<string, Callback> }> = {
		Instance: {
			getters: {
				Sandboxed: (instance) => this.sandboxed.get(instance) ?? false,
				Capabilities: (instance) => this.capabilities.get(instance) ?? this.setOf(""),
			},
			setters: {
				Sandboxed: (instance: Instance, value: boolean) => this.write(this.sandboxed, instance, value),
				Capabilities: (instance: Instance, value: Capabilities) =>
					this.write(this.capabilities, instance, value),
			},
		},
	};

	/** Stands in for `SecurityCapabilities.new`. */
	setOf(names: string): Capabilities {
		if (!this.sets.has(names)) this.sets.set(names, { names });
		return this.sets.get(names)!;
	}

	private write<T>(values: Map<Instance, T>, instance: Instance, value: T): void {
		if (this.isLocked) error("The current thread cannot write this (lacking capability CapabilityControl)", 0);
		values.set(instance, value);
	}
}
