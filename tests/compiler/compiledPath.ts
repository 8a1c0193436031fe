import type { Codec } from "../../src/codec/Codec";
import { compileSchemas } from "../../src/compiler/compile";
import { type CompiledModule, toolkit } from "../../src/compiler/toolkit";
import { compiledCodecSource } from "../../src/compiler/useCompiled";
import { luau } from "../../testing/engine/lune";
import type { CodecPath } from "../codec/properties/codecPaths";

export function loadCompiled(source: string): CompiledModule {
	const bytecode = luau.compile(source, { optimizationLevel: 2 });
	// The simulator's `typeof` knows Luau's own vector as a Vector3.
	const environment = { Vector2, Vector3, Color3, CFrame, typeof: (value: unknown) => typeOf(value) };
	return luau.load(bytecode, { debugName: "Compiled", codegenEnabled: false, environment })();
}

/** Compiles each schema that it is asked for into a module of its own. */
export const compiledPath: CodecPath = {
	name: "compiled",
	givesNoReasons: true,
	codecOf: (schema) => {
		let codec = schema.derived.get(compiledPath) as Codec | undefined;
		if (codec === undefined) {
			const [codecs, messages] = loadCompiled(compileSchemas([{ name: "Random", schema, isMessage: true }])).link(
				toolkit,
			);
			codec = compiledCodecSource(codecs, messages)(schema);
			schema.derived.set(compiledPath, codec);
		}
		return codec;
	},
};
