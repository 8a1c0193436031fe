// An instance that stands in for another must not give the code in it more rights than that had.

const UNCHANGED = new Instance("Folder");

/** Sandboxes are experimental, so a Studio that refuses to show them has none. */
function isSandboxed(instance: Instance): boolean {
	const [isReadable, value] = pcall(() => instance.Sandboxed);
	return isReadable && value;
}

function differ(a: Instance, b: Instance): boolean {
	const [isReadable, value] = pcall(() => a.Sandboxed !== b.Sandboxed || a.Capabilities !== b.Capabilities);
	return isReadable && value;
}

export function hasSandboxSettings(instance: Instance): boolean {
	return differ(instance, UNCHANGED);
}

/** Raises if Studio refuses, so that the change fails as a whole. */
export function copySandbox(from: Instance, to: Instance): void {
	if (!differ(from, to)) return;
	to.Capabilities = from.Capabilities;
	to.Sandboxed = from.Sandboxed;
}

/** A sandboxed container that is around the parent `from` and not around the parent `to`. */
export function sandboxLeft(from: Instance | undefined, to: Instance): Instance | undefined {
	if (from === undefined || from === to || to.IsDescendantOf(from)) return undefined;
	return isSandboxed(from) ? from : sandboxLeft(from.Parent, to);
}
