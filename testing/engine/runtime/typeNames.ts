declare function newproxy(withMetatable: true): object;

/**
 * What `typeof` should say for each userdata that the engine makes. Luau lets no script name a userdata's type, so
 * the loader shadows `typeof` with a look-up here.
 */
export const typeNames = new WeakMap<object, string>();

export function typeNameOf(value: unknown): string {
	const name = typeOf(value);
	return name === "userdata" ? (typeNames.get(value as object) ?? name) : name;
}

/** Makes an opaque value of a Roblox type. `owner` lives as long as the value does. */
export function createUserdata(typeName: string, metamethods: object, owner?: object): object {
	const value = newproxy(true);
	const metatable = getmetatable(value) as Map<unknown, unknown>;
	for (const [name, metamethod] of metamethods as Map<string, unknown>) metatable.set(name, metamethod);
	metatable.set("owner", owner);
	metatable.set("__metatable", "The metatable is locked");
	typeNames.set(value, typeName);
	return value;
}

/** A map that keeps neither side alive. Luau never frees a weak key that its own value refers to. */
export function createWeakLookup<K, V>(): Map<K, V> {
	return setmetatable(new Map<K, V>(), { __mode: "kv" });
}
