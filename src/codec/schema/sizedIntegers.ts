import { KINDS, type SizedInteger } from "./kinds";
import type { Schema } from "./Schema";

export const SIZED_INTEGERS: Partial<Record<Schema["kind"], SizedInteger>> = {};
for (const [kind, { integer }] of pairs(KINDS)) SIZED_INTEGERS[kind] = integer;
