import { bindCodecs, type LiveCodec } from "../codec/liveCodecs";
import { raise } from "../codec/raise";
import { expectFunction } from "../codec/schema/define";
import { fingerprintOf } from "../codec/schema/fingerprint";
import { show } from "../codec/show";
import {
	clientHalf,
	currentSide,
	FIRST_CHANNEL_ID,
	type Manifest,
	memberName,
	openChannel,
	serverHalf,
} from "../transport";
import { type Definition, isDefinition, type Member } from "./Definition";

type Table = Map<unknown, unknown>;

interface Entry {
	/** Its section and name, such as `packets.Notify`. */
	readonly key: string;
	readonly name: string;
	readonly definition: Definition;
	readonly fingerprint: string;
	/** The table of the result that it goes in. */
	readonly holder: Table;
}

const SECTIONS: readonly string[] = ["packets", "queries", "properties", "entities"];
const MAKERS = "definePacket, defineQuery, defineProperty or defineEntities";

const usedNames = new Set<string>();
let nextId = FIRST_CHANNEL_ID;

/** Lists what `build` returned, and prepares `result` with the same shape. */
function listEntries(namespaceName: string, declared: unknown, result: Table): Entry[] {
	if (!typeIs(declared, "table") || isDefinition(declared)) {
		raise(
			`${namespaceName}: the function must return a table of packets, queries and properties, got ${show(declared)}.`,
		);
	}
	const entries = new Array<Entry>();
	const add = (name: unknown, definition: unknown, holder: Table, section?: string): void => {
		if (!typeIs(name, "string")) raise(`${namespaceName}: each member needs a name, got ${show(name)}.`);
		if (!isDefinition(definition))
			raise(`${namespaceName}.${name} must come from ${MAKERS}, got ${show(definition)}.`);
		if (section !== undefined && section !== definition.section) {
			raise(`${namespaceName}.${name} is listed under ${section}. Move it to ${definition.section}.`);
		}
		const fingerprint = fingerprintOf(definition.signature());
		entries.push({ key: `${definition.section}.${name}`, name, definition, fingerprint, holder });
	};
	let hasSections = false;
	for (const [key, value] of declared as Table) {
		// ByteNet Max's types ask for a `structs` table, which it ignores.
		if (key === "structs" && !isDefinition(value)) continue;
		if (SECTIONS.includes(key as string) && typeIs(value, "table") && !isDefinition(value)) {
			const holder: Table = new Map();
			result.set(key, holder);
			hasSections = true;
			for (const [name, definition] of value as Table) add(name, definition, holder, key as string);
		} else {
			add(key, value, result);
		}
	}
	// ByteNet Max always gives these two.
	for (const section of ["packets", "queries"])
		if (hasSections && !result.has(section)) result.set(section, new Map());
	entries.sort((first, second) => first.key < second.key);
	const twice = entries.find((entry, index) => index > 0 && entries[index - 1].key === entry.key);
	if (twice !== undefined) raise(`${namespaceName}.${twice.name} is defined twice. Rename one.`);
	return entries;
}

function assignIds(entries: readonly Entry[]): Manifest {
	return entries.map(({ key, fingerprint, definition }) => {
		nextId += definition.idCount;
		return { key, fingerprint, id: nextId - definition.idCount };
	});
}

/** Raises unless the server's manifest has the same entries, which are then in the same order. */
function compareWithServer(namespaceName: string, entries: readonly Entry[], manifest: Manifest): void {
	const advice = "Both sides must require the same definition.";
	const unmatched = new Map(manifest.map(({ key, fingerprint }) => [key, fingerprint] as const));
	for (const { key, name, fingerprint } of entries) {
		const theirs = unmatched.get(key);
		if (theirs === undefined)
			raise(`${namespaceName}.${name} is defined on the client but not on the server. ${advice}`);
		if (theirs !== fingerprint) raise(`${namespaceName}.${name} has a different schema on the server. ${advice}`);
		unmatched.delete(key);
	}
	for (const [key] of unmatched) {
		raise(`${memberName(namespaceName, key)} is defined on the server but not on the client. ${advice}`);
	}
}

function createMembers(namespaceName: string, entries: readonly Entry[]): [Member[], Manifest] {
	const isClient = currentSide() === "client";
	const manifest = isClient ? clientHalf().awaitManifest(namespaceName) : assignIds(entries);
	if (isClient) compareWithServer(namespaceName, entries, manifest);
	const members = entries.map(({ name, definition }, index) =>
		definition.create(`${namespaceName}.${name}`, manifest[index].id),
	);
	return [members, manifest];
}

/**
 * Names a group of packets, queries and properties, and returns them ready to use. Both sides must define it; a client
 * yields until the server has.
 */
export function defineNamespace<Members extends object>(name: string, build: () => Members): Members {
	if (!typeIs(name, "string") || name === "") {
		raise(`defineNamespace: the name must be a string that is not empty, got ${show(name)}.`);
	}
	expectFunction(build, `defineNamespace: the second argument of "${name}"`);
	const side = currentSide();
	const result: Table = new Map();
	const entries = listEntries(name, build(), result);
	// Stories and plugins reload their modules, so in edit mode a name may come again.
	if (usedNames.has(name) && side !== "edit")
		raise(`The namespace "${name}" is defined twice. Each needs its own name.`);
	if (side === "server") serverHalf().startServer();

	usedNames.add(name);
	const [ok, created] = pcall(createMembers, name, entries);
	if (!ok) {
		usedNames.delete(name);
		// Raised again, since an error inside a pcall cannot blame a line outside it.
		raise(tostring(created));
	}
	const [members, manifest] = created;
	const codecs = new Array<LiveCodec>();
	members.forEach((member, index) => {
		entries[index].holder.set(entries[index].name, table.freeze(member.api));
		for (const codec of member.codecs) codecs.push(codec);
		if (side !== "edit") for (const channel of member.channels) openChannel(channel);
	});
	bindCodecs(name, codecs);
	for (const member of members) member.start?.();
	if (side === "server") serverHalf().announceNamespace(name, manifest);
	if (side === "client") clientHalf().releaseEarlyMessages();
	return result as unknown as Members;
}
