import type { LeanInstance } from "./createInstance";
import type { Host } from "./Host";
import { acceptNativeVectors, adaptSource } from "./adaptSource";

/** The `--!` comments above a script's first statement: the only ones that Luau obeys. */
function leadingDirectives(source: string): string {
	let directives = "";
	for (const line of source.split("\n")) {
		if (line.sub(1, 3) === "--!") directives += `${line}\n`;
		else if (line.match("^%s*%-%-")[0] === undefined && line.match("%S")[0] !== undefined) break;
	}
	return directives;
}

/** Compiled modules by their source. All games and sides share them, as compiling is most of what starting one costs. */
const nativeChunks = new Map<string, Callback>();
const interpretedChunks = new Map<string, Callback>();

/**
 * Makes one side's `require`. The engine's globals reach a module as locals, since an environment would switch off
 * fast calls and native code; Luau's own globals, `typeof` and `os` among them, are left alone.
 */
export function createLoader(host: Host, native: boolean, engineGlobals: ReadonlyMap<string, unknown>) {
	const chunks = native ? nativeChunks : interpretedChunks;
	const loaded = new Map<LeanInstance, unknown>();
	const globals = new Map<string, unknown>([...host.datatypes, ...engineGlobals]);

	function compile(source: string, name: string): Callback {
		const adapted = adaptSource(source);
		let locals = "local script = select(2, ...) ";
		for (const [global] of globals) {
			if (adapted.find(global, 1, true)[0] !== undefined) locals += `local ${global} = (...).${global} `;
		}
		const directives = leadingDirectives(source);
		// As in Roblox, only code that asks for it is compiled natively.
		const asks = directives.find("--!native", 1, true)[0] ?? source.find("@native", 1, true)[0];
		// A function of its own, so that the module keeps all 200 of its locals.
		const chunk = `${directives}${locals}return function() ${adapted}\nend`;
		return host.load(chunk, name, native && asks !== undefined);
	}

	function run(source: string, name: string, module?: LeanInstance): unknown {
		const chunk = chunks.get(source) ?? compile(source, name);
		chunks.set(source, chunk);
		return (chunk(globals, module) as () => unknown)();
	}

	function requireModule(module: LeanInstance): unknown {
		if (!loaded.has(module)) loaded.set(module, run(module.Source!, module.Name, module));
		return loaded.get(module);
	}

	globals.set("require", requireModule);
	globals.set("CFrame", acceptNativeVectors(host.datatypes));
	return {
		requireModule,
		requireSource: (source: string) => run(source, "generated"),
		loadedSources: () => [...loaded].map(([module]) => module.Source!),
	};
}
