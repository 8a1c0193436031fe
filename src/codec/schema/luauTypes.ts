import { KINDS } from "./kinds";
import type { Schema } from "./Schema";

/** What `typeof` gives for the values of each kind, where it is always the same. */
export const LUAU_TYPES: Partial<Record<Schema["kind"], string>> = {};
for (const [kind, { luauType }] of pairs(KINDS)) LUAU_TYPES[kind] = luauType;
