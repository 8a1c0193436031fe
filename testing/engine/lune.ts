/** The parts of Lune's standard library that this project uses. They exist in the engine and on a host. */

export interface ReflectedProperty {
	readonly Datatype: string;
	readonly Scriptability: "None" | "Custom" | "Read" | "ReadWrite" | "Write";
}

export interface ReflectedClass {
	readonly Superclass?: string;
	readonly Properties: ReadonlyMap<string, ReflectedProperty>;
	readonly Tags: ReadonlyArray<string>;
}

/** Requires one of Lune's libraries, such as "net". */
export function requireLune<T>(name: string): T {
	return require(`@lune/${name}` as never) as T;
}

export const fs = requireLune<{
	readFile: (path: string) => string;
	writeFile: (path: string, contents: string | buffer) => void;
	readDir: (path: string) => Array<string>;
	writeDir: (path: string) => void;
	removeFile: (path: string) => void;
	removeDir: (path: string) => void;
	isFile: (path: string) => boolean;
	isDir: (path: string) => boolean;
}>("fs");

export const luau = requireLune<{
	compile: (source: string, options: { optimizationLevel: number }) => string;
	load: (bytecode: string, options: { debugName: string; codegenEnabled: boolean; environment?: object }) => Callback;
}>("luau");

export const process = requireLune<{ args: ReadonlyArray<string>; exit: (code: number) => never }>("process");

export const serde = requireLune<{
	compress: (format: "zstd", data: string | buffer, level?: number) => string;
	encode: (format: "json", value: unknown) => string;
	decode: (format: "json", text: string) => unknown;
}>("serde");

export const roblox = requireLune<{
	Instance: { new: (className: string) => Instance };
	deserializePlace: (contents: string) => Instance;
	deserializeModel: (contents: string) => Array<Instance>;
	getReflectionDatabase: () => { GetClass(name: string): ReflectedClass | undefined; GetClassNames(): Array<string> };
}>("roblox");
