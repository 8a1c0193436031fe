import { raise } from "../raise";
import { show } from "../show";
import { enumNameOf, KINDS } from "./kinds";
import type { Schema, SchemaOf } from "./Schema";
import { childrenOf } from "./walk";

/** Which option of a `oneOf` takes which values. Options count from 0. */
export interface OptionIndex {
	readonly byConstant: Map<unknown, number>;
	/** By `typeof`, or by `Enum.Name` for enum items. */
	readonly byType: Map<string, number>;
}

/** Works out how to tell the options of a `oneOf` apart, and raises when a value could fit two. */
export function indexOptions(options: readonly Schema[], resolvesLazy: boolean): OptionIndex {
	const byConstant = new Map<unknown, number>();
	const byType = new Map<string, number>();

	const refuseOverlap = (first: number | undefined, second: number, what: string): void => {
		if (first === undefined || first === second) return;
		raise(
			`oneOf is ambiguous: options ${math.min(first, second) + 1} and ${math.max(first, second) + 1} both take ` +
				`${what}. Keep one of them, or use union() to tell them apart by a tag.`,
		);
	};
	const claimType = (luauType: string, option: number): void => {
		refuseOverlap(byType.get(luauType), option, `${luauType} values`);
		byType.set(luauType, option);
	};
	const claim = (schema: Schema, option: number, seen: Set<Schema>): void => {
		if (seen.has(schema)) return;
		seen.add(schema);
		const luauType = KINDS[schema.kind].luauType;
		if (luauType !== undefined) {
			claimType(luauType, option);
		} else if (schema.kind === "enumItem") {
			claimType(`Enum.${schema.enumName}`, option);
		} else if (schema.kind === "literal" || schema.kind === "enumeration") {
			for (const constant of schema.kind === "literal" ? [schema.value] : schema.values) {
				refuseOverlap(byConstant.get(constant), option, show(constant));
				byConstant.set(constant, option);
			}
		} else if (KINDS[schema.kind].takesAnything) {
			raise(
				`oneOf is ambiguous: option ${option + 1} (${schema.kind}) could take any value. ` +
					"Use union() to tell the options apart by a tag.",
			);
		} else if (schema.kind !== "lazy" || resolvesLazy) {
			if (schema.kind === "optional") claimType("nil", option);
			for (const child of childrenOf(schema)) claim(child, option, seen);
		}
	};

	options.forEach((schema, option) => claim(schema, option, new Set()));
	for (const [constant, option] of byConstant) refuseOverlap(byType.get(typeOf(constant)), option, show(constant));
	// An Instance that its receiver cannot see becomes nil, and must still belong to its option.
	const instanceOption = byType.get("Instance");
	if (instanceOption !== undefined && !byType.has("nil")) byType.set("nil", instanceOption);
	return { byConstant, byType };
}

export function optionIndexOf(schema: SchemaOf<"oneOf">): OptionIndex {
	let index = schema.derived.get(optionIndexOf) as OptionIndex | undefined;
	if (index === undefined) {
		index = indexOptions(schema.options, true);
		schema.derived.set(optionIndexOf, index);
	}
	return index;
}

/** The option that takes `value`, if any does. */
export function optionFor(index: OptionIndex, value: unknown): number | undefined {
	if (typeIs(value, "EnumItem")) return index.byType.get(`Enum.${enumNameOf(value.EnumType)}`);
	return index.byType.get(typeOf(value)) ?? index.byConstant.get(value);
}
