import { runtimeCodecOf } from "../../codec/codecSource";
import { STORED_RULES, tryWrite } from "../../codec/encoding";
import { explain } from "../../codec/explain";
import type { Schema } from "../../codec/schema/Schema";
import { currentSide, limits } from "../../transport";

/** Names the field, if this is a client's value that is wrong only by holding NaN, which the server would refuse. */
export function findForbiddenNaN(schema: Schema, value: unknown): string | undefined {
	if (currentSide() !== "client") return undefined;
	const write = runtimeCodecOf(schema).writeValue;
	const rules = { ...STORED_RULES, maxDepth: limits.maxDepth, refusesNaN: true };
	const [encoded, raised] = tryWrite(write, value, rules);
	if (encoded !== undefined || tryWrite(write, value, { ...rules, refusesNaN: false })[0] === undefined) return;
	// Without positions, so that all the items of a list are one place to warn of.
	return explain(schema, value, rules, raised).gsub("%b[]", "[]")[0];
}
