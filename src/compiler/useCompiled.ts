import type { Codec, CompiledMessage } from "../codec/Codec";
import { type CodecSource, createCodecSource } from "../codec/codecSource";
import { swapCodecs } from "../codec/liveCodecs";
import { raise } from "../codec/raise";
import type { Schema } from "../codec/schema/Schema";
import { childrenOf, schemasIn } from "../codec/schema/walk";
import { show } from "../codec/show";
import { type CompiledModule, type Factories, MODULE_VERSION, schemaFingerprint, toolkit } from "./toolkit";

const ADVICE = "Compile it again; until then the slower runtime codecs are used.";
const MOST_NAMED = 5;

/** Codecs that use the factories that a schema has, and the runtime for all else. */
export function compiledCodecSource(
	codecs: Factories<Partial<Codec>>,
	messages: Factories<CompiledMessage>,
): CodecSource {
	return createCodecSource((schema, built, codecOf) => {
		const [makeCodec, makeMessage] = [
			codecs.get(schemaFingerprint(schema)),
			messages.get(schemaFingerprint(schema)),
		];
		if (makeCodec === undefined && makeMessage === undefined) return undefined;
		const codecAt = (...path: number[]): Codec =>
			path.isEmpty() ? built : codecOf(path.reduce((outer, position) => childrenOf(outer)[position - 1], schema));
		return { ...built, ...makeCodec?.(codecAt), message: makeMessage?.(codecAt) };
	});
}

// Modules add up, so that parts of a game can each bring their own.
const codecFactories: Factories<Partial<Codec>> = new Map();
const messageFactories: Factories<CompiledMessage> = new Map();
const members = new Map<string, readonly string[]>();
const compiledFingerprints = new Set<string>();

const warnedOf = new Set<string>();
let stale = new Array<string>();

/** Whether a member has changed since it was compiled, or is new and would gain much from being compiled. */
function isStale(name: string, schema: Schema): boolean {
	if (members.get(name)?.includes(schemaFingerprint(schema)) === false) return true;
	const hasKeys = schemasIn(schema).some(({ kind }) => kind === "struct" || kind === "tuple");
	return hasKeys && !compiledFingerprints.has(schemaFingerprint(schema));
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
	const [codecs, messages] = compiled.link(toolkit);
	for (const [fingerprint, factory] of codecs) codecFactories.set(fingerprint, factory);
	for (const [fingerprint, factory] of messages) messageFactories.set(fingerprint, factory);
	for (const [name, fingerprints] of compiled.members) {
		members.set(name, fingerprints);
		for (const fingerprint of fingerprints) compiledFingerprints.add(fingerprint);
	}
	swapCodecs(compiledCodecSource(codecFactories, messageFactories), ({ name, schema }) => {
		if (warnedOf.has(name) || !isStale(name, schema)) return;
		// Deferred, so that a namespace which is defined later gets one warning for all of its members.
		if (stale.isEmpty()) task.defer(warnOfStale);
		warnedOf.add(name);
		stale.push(name);
	});
	warnOfStale();
}
