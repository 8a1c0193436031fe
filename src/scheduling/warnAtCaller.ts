// Every script of this copy of Bytelane has a name that starts like this one's.
const [libraryPrefix] = debug.info(1, "s")[0].gsub("scheduling.warnAtCaller.*$", "");

const warned = new Set<string>();

/** The game's line that is calling Bytelane. Nil when the engine is, as it does a method connected to an event. */
export function callerLine(): string | undefined {
	for (let level = 2; ; level++) {
		const [source, line] = debug.info(level, "sl") as LuaTuple<[string?, number?]>;
		if (source === undefined) return undefined;
		if (source !== "[C]" && source.sub(1, libraryPrefix.size()) !== libraryPrefix) return `${source}:${line}`;
	}
}

/**
 * Warns of a mistaken call that still works as it always has, once for each place in the game's code. It walks the
 * stack, so call it only after finding the mistake. A `message` that holds the call's values would be given for each.
 * For a mistake in what a game's function returned, pass that function as `culprit`.
 */
export function warnAtCaller(message: string, culprit?: Callback): void {
	const place =
		culprit !== undefined ? `${debug.info(culprit, "s")[0]}:${debug.info(culprit, "l")[0]}` : callerLine();
	const warning = place !== undefined ? `Bytelane: ${message} (at ${place})` : `Bytelane: ${message}`;
	if (warned.has(warning)) return;
	warned.add(warning);
	warn(warning);
}
