import { DROP, type Leniency } from "../../transport";
import { adviseOnce } from "./advice";
import { findForbiddenNaN } from "./findForbiddenNaN";

// A send that did not raise before a game moved over must not raise now.

export const dropIfNaN: Leniency["mend"] = (name, schema, value) => {
	const problem = findForbiddenNaN(schema, value);
	if (problem === undefined) return value;
	adviseOnce(`${name}: ${problem},`, "so the message is dropped. Look for 0 / 0, or the Unit of a zero vector.");
	return DROP;
};

export const adviseOfOversized: Leniency["onOversized"] = (name, bytes) =>
	adviseOnce(name, `takes ${bytes} bytes, too many to be unreliable, and goes reliably. Send less at a time.`);
