import { ReflectedProperty, roblox } from "../lune";
import type { ClassExtension } from "../types";
import { SavedProperties } from "./SavedProperties";

/** The engine's own classes can also have callbacks, and a say in what a property is set to. */
export interface ClassDefinition extends ClassExtension {
	setters?: Record<string, (instance: Instance, value: unknown) => void>;
}

/** A class with all that it inherits. */
export interface ClassInfo {
	readonly name: string;
	readonly ancestry: Set<string>;
	readonly tags: ReadonlySet<string>;
	readonly properties: Map<string, ReflectedProperty>;
	readonly defaults?: SavedProperties;
	readonly methods: Map<string, Callback>;
	readonly getters: Map<string, (instance: Instance) => unknown>;
	readonly setters: Map<string, (instance: Instance, value: unknown) => void>;
	readonly events: Set<string>;
}

export type ClassDefinitions = Readonly<Record<string, ClassDefinition | undefined>>;

const database = roblox.getReflectionDatabase();

function merge<T>(inherited: Map<string, T> | undefined, additions: Array<object | undefined>): Map<string, T> {
	const merged = inherited ? table.clone(inherited) : new Map<string, T>();
	for (const addition of additions) {
		for (const [name, member] of (addition ?? {}) as Map<string, T>) merged.set(name, member);
	}
	return merged;
}

/** Roblox's reflection database joined with the members that are simulated. Later layers win. */
export class ClassTable {
	private readonly classes = new Map<string, ClassInfo>();

	constructor(private readonly layers: ReadonlyArray<ClassDefinitions>) {}

	has(name: string): boolean {
		return database.GetClass(name) !== undefined || this.layers.some((layer) => layer[name] !== undefined);
	}

	/** A class that nothing describes is a plain Instance, so that places from a newer Studio still load. */
	get(name: string): ClassInfo {
		let info = this.classes.get(name);
		if (info === undefined) {
			info = this.describe(name);
			this.classes.set(name, info);
		}
		return info;
	}

	private describe(name: string): ClassInfo {
		const reflected = database.GetClass(name);
		const superclass = reflected ? reflected.Superclass : "Instance";
		const base = superclass === undefined ? undefined : this.get(superclass);
		const definitions = this.layers.map((layer) => layer[name] ?? {});
		const own = (kind: keyof ClassDefinition) => definitions.map((definition) => definition[kind] ?? {});

		const events = new Set(base ? [...base.events] : []);
		for (const definition of definitions) definition.events?.forEach((event) => events.add(event));
		return {
			name,
			ancestry: new Set(base ? [name, ...base.ancestry] : [name]),
			tags: new Set(reflected?.Tags ?? ["Service"]),
			properties: merge(base?.properties, [reflected?.Properties]),
			defaults: reflected && new SavedProperties(roblox.Instance.new(name)),
			methods: merge(base?.methods, own("methods")),
			getters: merge(base?.getters, own("getters")),
			setters: merge(base?.setters, own("setters")),
			events,
		};
	}
}
