const REWRITES: [pattern: string, replacement: string][] = [
	["%f[%w_]Vector3%.new%f[^%w_]", "vector.create"],
	["%f[%w_]Vector3%.zero%f[^%w_]", "vector.zero"],
	// The name that `typeof` gives, and the type annotation.
	["%f[%w_]Vector3%f[^%w_.]", "vector"],
];

/**
 * Makes a module use Luau's own vectors for `Vector3`, as Roblox's compiler does.
 * Lune's `Vector3` is a userdata so slow that it would hide every difference between the contestants.
 */
export function useNativeVectors(source: string): string {
	for (const [pattern, replacement] of REWRITES) [source] = source.gsub(pattern, replacement);
	return source;
}

/** Lune's `CFrame` with constructors that take Luau's vectors too: libraries build tables of rotations as they load. */
export function acceptNativeVectors(datatypes: ReadonlyMap<string, unknown>): object {
	const { new: createVector3 } = datatypes.get("Vector3") as { new: (x: number, y: number, z: number) => defined };
	const convert = (value: defined) => (typeIs(value, "vector") ? createVector3(value.X, value.Y, value.Z) : value);
	const members = new Map<string, unknown>();
	for (const [name, member] of datatypes.get("CFrame") as Map<string, unknown>) {
		members.set(name, typeIs(member, "function") ? (...args: defined[]) => member(...args.map(convert)) : member);
	}
	return members;
}
