import { fingerprintOf } from "../../codec/schema/fingerprint";
import { defineNamespace as defineStrictly } from "../../messaging/defineNamespace";
import { type Definition, isDefinition, type Section } from "../../messaging/Definition";
import { currentSide } from "../../transport";
import { adviseOnce } from "../shared/advice";
import { listNamespace } from "./storage";

type Table = Map<unknown, unknown>;
type Sections<T> = Partial<Record<Section, Map<string, T>>>;

/** A definition, and where the game looks for its member. */
interface Place {
	readonly holder: Table;
	readonly key: unknown;
	readonly definition: Definition;
}

const SECTIONS: readonly Section[] = ["packets", "queries", "properties", "entities"];

/** The members of each namespace so far, by its name and then by what it holds. */
const defined = new Map<string, Map<string, Sections<object>>>();

/** Finds the definitions that `build` returned, and prepares `result` in the same shape. All else is ignored. */
function findPlaces(name: string, declared: Table, result: Table): Place[] {
	const places = new Array<Place>();
	for (const [key, value] of declared) {
		if (isDefinition(value)) places.push({ holder: result, key, definition: value });
		else if (SECTIONS.includes(key as Section) && typeIs(value, "table")) {
			const holder: Table = new Map();
			result.set(key, holder);
			for (const [inner, definition] of value as Table) {
				if (!isDefinition(definition)) continue;
				places.push({ holder, key: inner, definition });
				if (definition.section === key) continue;
				adviseOnce(`${name}.${inner}`, `is listed under ${key}. Move it to ${definition.section}.`);
			}
		}
	}
	// ByteNet Max always gave these two.
	if (!result.isEmpty() || places.isEmpty()) {
		for (const section of ["packets", "queries"]) if (!result.has(section)) result.set(section, new Map());
	}
	return places;
}

function contentOf(places: readonly Place[]): string {
	const parts = places.map(({ key, definition }) => `${definition.section}.${key} ${definition.signature()}`);
	return fingerprintOf(parts.sort().join("\n"));
}

/** ByteNet let a name come again, as when a module is cloned. With the same content it is the same namespace here. */
function membersOf(name: string, places: readonly Place[]): Sections<object> {
	const content = contentOf(places);
	const earlier = defined.get(name) ?? new Map<string, Sections<object>>();
	// Stories reload their modules, and must not meet the listeners of the last load.
	if (earlier.has(content) && currentSide() !== "edit") return earlier.get(content)!;

	const sections: Sections<Definition> = {};
	for (const { key, definition } of places) (sections[definition.section] ??= new Map()).set(`${key}`, definition);
	const isTaken = !earlier.isEmpty() && currentSide() !== "edit";
	if (isTaken) adviseOnce(`The namespace "${name}"`, "is defined twice, with different members. Rename one.");
	const members = defineStrictly(isTaken ? `${name}#${content}` : name, () => sections);
	defined.set(name, earlier.set(content, members));
	return members;
}

export function defineNamespace(givenName: unknown, build: () => unknown): unknown {
	const name = typeIs(givenName, "number") ? tostring(givenName) : (givenName as string);
	const declared = typeIs(name, "string") && typeIs(build, "function") ? build() : undefined;
	// The strict function words what is wrong.
	if (!typeIs(declared, "table") || isDefinition(declared)) {
		return defineStrictly(name, typeIs(build, "function") ? () => declared as object : build);
	}
	const result: Table = new Map();
	const places = findPlaces(name, declared as Table, result);
	const members = membersOf(name, places);
	for (const { holder, key, definition } of places) {
		const member = members[definition.section]!.get(`${key}`)!;
		const isByteNets = definition.section === "packets" || definition.section === "queries";
		// A copy is not frozen, and takes the fields and metatables that games put on it.
		holder.set(key, isByteNets ? table.clone(member) : member);
	}
	listNamespace(name);
	return result;
}
