import { runtimeCodecOf } from "../codec/codecSource";
import { placeFields } from "../codec/layouts/placeFields";
import type { SchemaOf } from "../codec/schema/Schema";
import { emitColumn } from "./emitColumn";
import { emitLone } from "./emitLone";
import { inlineField } from "./inlineField";
import { inlineTail } from "./inlineTail";
import { join, type Lines } from "./luau";
import type { Plan } from "./structParts";

/** The body of a struct's factory: its column form and its lone form, each with constant keys. */
export function emitStruct(schema: SchemaOf<"struct" | "tuple">): Lines {
	const [placed, size] = placeFields(schema.fields, runtimeCodecOf);
	const plans = placed.map((field, position): Plan => ({
		...field,
		position: position + 1,
		inline: inlineField(field.schema),
		tail: inlineTail(field.schema),
	}));
	const constants = new Array<string>();
	const constant = (source: string): string => {
		if (!constants.includes(source)) constants.push(source);
		return `constants[${constants.indexOf(source) + 1}]`;
	};
	const functions = join([
		emitColumn(plans, constant, "write"),
		emitColumn(plans, constant, "read"),
		emitLone(plans, size, constant),
	]);
	const declaration: Lines = constants.isEmpty()
		? []
		: ["local constants = {", constants.map((source) => `${source},`), "}"];
	return [...declaration, "return {", functions, "}"];
}
