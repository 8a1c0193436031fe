import type { Schema } from "../../codec/schema/Schema";
import { KINDS } from "../../codec/schema/kinds";
import { NumberObserver } from "./NumberObserver";
import type { Observer } from "./Observer";
import { PositionObserver } from "./PositionObserver";
import { ShapeObserver } from "./ShapeObserver";
import { StringObserver } from "./StringObserver";

export function observerFor(schema: Schema): Observer | undefined {
	const kind = schema.kind;
	// Types with a range or steps of their own are left alone: whoever wrote those knows more than a sample does.
	if (KINDS[kind].luauType === "number" && !("min" in schema || "steps" in schema)) return new NumberObserver();
	if (kind === "string") return new StringObserver();
	if (kind === "vec3" || kind === "cframe") return new PositionObserver(kind);
	if (kind === "auto" || kind === "unknown") return new ShapeObserver();
}
