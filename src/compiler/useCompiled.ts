import { type CodecSource, createCodecSource } from "../codec/codecSource";
import { swapCodecs } from "../codec/liveCodecs";
import { raise } from "../codec/raise";
import type { Schema } from "../codec/schema/Schema";
import { show } from "../codec/show";
import { compiledStructs, isStruct, schemaFingerprint } from "./compiledStructs";
import { type CompiledModule, MODULE_VERSION, type StructFactory, toolkit } from "./toolkit";

const ADVICE = "Compile it again; until then the slower runtime codecs are used.";
const MOST_NAMED = 5;

/** Codecs that use a factory for each struct that has one, and the runtime for all else. */
export function compiledCodecSource(factories: ReadonlyMap<string, StructFactory>): CodecSource {
	return createCodecSource((schema, built, codecOf) => {
		if (!isStruct(schema)) return undefined;
		const factory = factories.get(schemaFingerprint(schema));
		if (factory === undefined) return undefined;
		return { ...built, ...factory(schema.fields.map((field) => codecOf(field.schema))) };
	});
}

// Modules add up, so that parts of a game can each bring their own.
const factories = new Map<string, StructFactory>();
const members = new Map<string, readonly string[]>();

const warnedOf = new Set<string>();
let stale = new Array<string>();

/** Whether a member has changed since it was compiled, or is new and would gain from being compiled. */
function isStale(name: string, schema: Schema): boolean {
	if (members.get(name)?.includes(schemaFingerprint(schema)) === false) return true;
	return compiledStructs(schema).some((struct) => !factories.has(schemaFingerprint(struct)));
}

function warnOfStale(): void {
	const names = stale.sort();
	stale = [];
	if (names.isEmpty()) return;
	const rest = names.size() > MOST_NAMED ? ` and ${names.size() - MOST_NAMED} more` : "";
	const listed = names.filter((_, position) => position < MOST_NAMED).join(", ");
	warn(`Bytelane: the compiled module is stale: it does not match ${listed}${rest}. ${ADVICE}`);
}

function expectModule(module: unknown): CompiledModule {
	const value = typeIs(module, "Instance") && module.IsA("ModuleScript") ? require(module) : module;
	if (typeIs(value, "table") && typeIs((value as CompiledModule).version, "number")) return value as CompiledModule;
	raise(`useCompiled takes the module whose source compile() returned, got ${show(value)}.`);
}

/** Swaps in the codecs of a module that `compile` wrote, for namespaces defined before or after. */
export function useCompiled(module: unknown): void {
	const compiled = expectModule(module);
	if (compiled.version !== MODULE_VERSION) {
		return warn(`Bytelane: the compiled module is stale: another version of Bytelane wrote it. ${ADVICE}`);
	}
	for (const [fingerprint, factory] of compiled.link(toolkit)) factories.set(fingerprint, factory);
	for (const [name, fingerprints] of compiled.members) members.set(name, fingerprints);
	const codecOf = compiledCodecSource(factories);
	swapCodecs((name, schema) => {
		if (!warnedOf.has(name) && isStale(name, schema)) {
			// Deferred, so that a namespace which is defined later gets one warning for all of its members.
			if (stale.isEmpty()) task.defer(warnOfStale);
			warnedOf.add(name);
			stale.push(name);
		}
		return codecOf(schema);
	});
	warnOfStale();
}
