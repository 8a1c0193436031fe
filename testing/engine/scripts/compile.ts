import { adaptToVectors } from "../datatypes/nativeVectors";
import { luau } from "../lune";
import { typeNameOf } from "../runtime/userdata";

export type NativePolicy = "marked" | "all" | "none";

/** What the loader needs to know of a source text, worked out once. */
interface Analysis {
	readonly words: ReadonlySet<string>;
	readonly directives: ReadonlyArray<string>;
	/** Loaded code, by chunk name, mode and globals. Every peer shares it. */
	readonly factories: Map<string, Callback>;
}

/** Small enough for Luau to inline, so `typeof` keeps its fast call. */
const TYPEOF_SHIM =
	"local __typeof = typeof; local function typeof(value) local name = __typeof(value) " +
	'return if name == "userdata" or name == "vector" then __typeNameOf(value) else name end ';

const analyses = new Map<string, Analysis>();

/** Gives the `--!` comments above the first statement; Luau ignores any below it. */
function readDirectives(source: string): Array<string> {
	const directives = new Array<string>();
	let position = 1;
	while (source.find("^%s*%-%-", position)[0] !== undefined) {
		let [, last] = source.find("^%s*%-%-%[(=*)%[.-%]%1%]", position);
		if (last === undefined) {
			const [, lineEnd, comment] = source.find("^%s*(%-%-[^\r\n]*)", position);
			if ((comment as string).sub(3, 3) === "!") directives.push((comment as string).gsub("%s+$", "")[0]);
			last = lineEnd!;
		}
		position = last + 1;
	}
	return directives;
}

function analyse(source: string): Analysis {
	let analysis = analyses.get(source);
	if (analysis === undefined) {
		const words = new Set<string>();
		for (const [word] of source.gmatch("@?[%a_][%w_]*")) words.add(word as string);
		analysis = { words, directives: readDirectives(source), factories: new Map() };
		analyses.set(source, analysis);
	}
	return analysis;
}

/**
 * Wraps a script in a function that takes its globals, because an environment would turn off fast calls and native
 * code. A carriage return ends a comment without starting a line, so line numbers stay right.
 */
function wrap(source: string, { words, directives }: Analysis, names: Array<string>, policy: NativePolicy): string {
	const header = [...directives, policy === "all" ? "--!native" : "", ""].join("\r");
	// One `@native` function would keep the rest of the script interpreted.
	const body = policy === "all" ? source.gsub("@native(%s)", "%1")[0] : source;
	const parameters = ["__typeNameOf", ...names].join(", ");
	const shim = words.has("typeof") ? TYPEOF_SHIM : "";
	return `${header}return function(${parameters}) ${shim}return function(...) ${body}\nend end`;
}

function load(source: string, name: string, native: boolean, environment?: object): Callback {
	// Level 2 is what live Roblox servers and clients use.
	const [compiled, bytecode] = pcall(() => luau.compile(source, { optimizationLevel: 2 }));
	if (!compiled) error(`${name}:${tostring(bytecode).match("(%d+: [^\n]*)")[0] ?? bytecode}`, 0);
	const debugName = name.sub(1, 1) === "@" ? name : `=${name}`;
	return luau.load(bytecode, { debugName, codegenEnabled: native, environment })() as Callback;
}

/** Turns a script into a function that runs it with the given globals. A name that starts with "@" is a file's path. */
export function compile(source: string, name: string, globals: Map<string, unknown>, policy: NativePolicy): Callback {
	source = adaptToVectors(source);
	const analysis = analyse(source);
	const { words, directives, factories } = analysis;

	// `getfenv` slows every script that shares the environment, and TestEZ calls it on specs: these get their own.
	if (words.has("getfenv") || words.has("setfenv") || name.sub(-5) === ".spec") {
		return load(wrap(source, analysis, [], "none"), name, false, globals)(typeNameOf) as Callback;
	}

	const names = new Array<string>();
	for (const [globalName] of globals) if (words.has(globalName)) names.push(globalName);
	names.sort();
	const key = `${name} ${policy} ${names.join(",")}`;
	let factory = factories.get(key);
	if (factory === undefined) {
		const marked = directives.includes("--!native") || words.has("@native");
		factory = load(
			wrap(source, analysis, names, policy),
			name,
			policy === "all" || (policy === "marked" && marked),
		);
		factories.set(key, factory);
	}
	return factory(typeNameOf, ...names.map((globalName) => globals.get(globalName) as defined)) as Callback;
}
