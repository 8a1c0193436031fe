import { type CodecSource, createCodecSource } from "../codec/codecSource";
import { swapCodecs } from "../codec/liveCodecs";
import { raise } from "../codec/raise";
import { show } from "../codec/show";
import { compiledStructs, isStruct, structFingerprint } from "./compiledStructs";
import { type CompiledModule, MODULE_VERSION, type StructFactory, toolkit } from "./toolkit";

const ADVICE = "Compile it again; until then the slower runtime codecs are used.";
const MOST_NAMED = 5;

/** Codecs that use a factory for each struct that has one, and the runtime for all else. */
export function compiledCodecSource(factories: ReadonlyMap<string, StructFactory>): CodecSource {
	return createCodecSource((schema, built, codecOf) => {
		if (!isStruct(schema)) return undefined;
		const factory = factories.get(structFingerprint(schema));
		return factory !== undefined
			? { ...built, ...factory(schema.fields.map((field) => codecOf(field.schema))) }
			: undefined;
	});
}

// Modules add up, so that parts of a game can each bring their own.
const factories = new Map<string, StructFactory>();
let stale = new Array<string>();
const named = new Set<string>();

function warnOfStale(): void {
	const names = stale.sort();
	stale = [];
	if (names.isEmpty()) return;
	const rest = names.size() > MOST_NAMED ? ` and ${names.size() - MOST_NAMED} more` : "";
	const listed = names.filter((_, position) => position < MOST_NAMED).join(", ");
	warn(`Bytelane: the compiled module is stale: it does not match ${listed}${rest}. ${ADVICE}`);
}

/** Swaps in the codecs of a module that `compile` wrote, for namespaces defined before or after. */
export function useCompiled(module: unknown): void {
	const compiled = (
		typeIs(module, "Instance") && module.IsA("ModuleScript") ? require(module) : module
	) as CompiledModule;
	if (!typeIs(compiled, "table") || !typeIs(compiled.version, "number")) {
		raise(`useCompiled takes the module whose source compile() returned, got ${show(compiled)}.`);
	}
	if (compiled.version !== MODULE_VERSION) {
		return warn(`Bytelane: the compiled module is stale: another version of Bytelane wrote it. ${ADVICE}`);
	}
	for (const [fingerprint, factory] of compiled.link(toolkit)) factories.set(fingerprint, factory);
	const codecOf = compiledCodecSource(factories);
	named.clear();
	let isSwapping = true;
	swapCodecs((name, schema) => {
		if (!named.has(name) && compiledStructs(schema).some((struct) => !factories.has(structFingerprint(struct)))) {
			// A namespace that is defined later gets one warning for all of its members.
			if (stale.isEmpty() && !isSwapping) task.defer(warnOfStale);
			named.add(name);
			stale.push(name);
		}
		return codecOf(schema);
	});
	isSwapping = false;
	warnOfStale();
}
