import type { Eavesdropper } from "./Eavesdropper";

const MARK = "<mark%d+>";

/** Adds a value's Instances, and the marks in its strings, with those in its keys. */
export function addMarks(marks: Set<unknown>, value: unknown): void {
	if (typeIs(value, "string")) for (const [mark] of value.gmatch(MARK)) marks.add(mark);
	else if (typeIs(value, "Instance")) marks.add(value);
	if (!typeIs(value, "table")) return;
	for (const [key, item] of value as Map<unknown, unknown>) {
		addMarks(marks, key);
		addMarks(marks, item);
	}
}

/** Raises if a client was sent a mark or an Instance that is not allowed. Gives how many it was sent. */
export function expectOnly(ear: Eavesdropper, allowed: ReadonlySet<unknown>, label: string): number {
	const sent = [...ear.find(MARK), ...ear.instances];
	for (const mark of sent)
		if (!allowed.has(mark)) error(`${label} breaks privacy: ${ear.client.name} was sent ${mark}`, 0);
	return sent.size();
}
