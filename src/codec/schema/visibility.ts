import { raise } from "../raise";
import { defineType, expectFunction, expectSchema } from "./define";
import type { DataType, Schema } from "./Schema";
import { childrenOf, schemasIn } from "./walk";

// A hidden type is a copy of its type with a rule on it. Only properties look at the rule, so all else, saves and their
// fingerprints included, sees just the type.

/** Says whether a player may see a part. Anything but false and nil is a yes. */
export type Rule = (player: Player, value: unknown, key: unknown) => unknown;

type Marked = Schema & { readonly rule?: Rule };

/** Tells the type checker that clients may lack a value. It does not exist at run time, and any value fits it. */
export interface Hideable {
	readonly _hideable?: true;
}

export type Hidden<T> = unknown extends T ? T : T extends undefined ? T : T & Hideable;

/** The rule of `serverOnly`. */
export const NEVER: Rule = () => false;

/** The rule that is on this very schema. */
export function ownRuleOf(schema: Schema): Rule | undefined {
	return (schema as Marked).rule;
}

/** A rule that says yes where both do. */
export function bothRules(first: Rule | undefined, second: Rule | undefined): Rule | undefined {
	if (first === undefined || second === NEVER) return second;
	if (second === undefined || first === NEVER) return first;
	return (player, value, key) => (first(player, value, key) ?? false) !== false && second(player, value, key);
}

function withRule<T>(schema: Schema, rule: Rule): DataType<T> {
	const marked: Marked = { ...schema, rule: bothRules(rule, ownRuleOf(schema)) };
	return defineType(marked);
}

/** `item`, as a map's value or a struct's field in a property, for only the players whom `isVisible` lets see it. */
export function visibleTo<T, Key = string>(
	item: DataType<T>,
	isVisible: (player: Player, value: NonNullable<T>, key: Key) => boolean,
): DataType<Hidden<T>> {
	const schema = expectSchema(item, "visibleTo: the type");
	expectFunction(isVisible, "visibleTo: the second argument");
	return withRule(schema, isVisible as Rule);
}

/** `item`, as a map's value or a struct's field in a property, which no client is sent. */
export function serverOnly<T>(item: DataType<T>): DataType<Hidden<T>> {
	return withRule(expectSchema(item, "serverOnly: the type"), NEVER);
}

function hasRuleBeforeLazy(schema: Schema): boolean {
	return ownRuleOf(schema) !== undefined || (schema.kind !== "lazy" && childrenOf(schema).some(hasRuleBeforeLazy));
}

/** Raises if a type hides a part, which `place` would send all the same. A `lazy` may not be ready to be looked into. */
export function refuseHiddenParts(schema: Schema, place: string, resolvesLazy: boolean): Schema {
	if (resolvesLazy ? schemasIn(schema).some((part) => ownRuleOf(part) !== undefined) : hasRuleBeforeLazy(schema)) {
		raise(`${place} holds visibleTo() or serverOnly(), which only a property obeys. Use a type without that part.`);
	}
	return schema;
}
