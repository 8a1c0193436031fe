import type { Schema } from "../../codec/schema/Schema";

/** The types of wrapped remotes that have none of their own. Their values travel as `{ arguments, count }`. */
export const untypedArguments = new Set<Schema>();
