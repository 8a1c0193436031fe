import { belongsTo, currentSide } from "../../transport";

/** Raises if a method is called on the other side than its `owner`. Edit mode counts as both. */
export function expectSide(owner: "server" | "client", label: string, method: string): void {
	const side = currentSide();
	if (side !== owner && side !== "edit") belongsTo(owner, `${label}:${method}`)();
}
