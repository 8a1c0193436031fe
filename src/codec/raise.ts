// Every script of this copy of Bytelane has a name that starts like this one's.
const [ownSource] = debug.info(1, "s");
const [libraryPrefix] = ownSource.gsub("codec.raise.*$", "");

/** Raises an error at the first line outside Bytelane, which is the line that the user has to change. */
export function raise(message: string): never {
	let level = 2;
	let source: string | undefined = debug.info(level, "s")[0];
	while (source !== undefined && source.sub(1, libraryPrefix.size()) === libraryPrefix) {
		level += 1;
		source = debug.info(level, "s")[0];
	}
	error(message, source === undefined ? 0 : level);
}
