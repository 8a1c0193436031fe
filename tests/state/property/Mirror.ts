import type { PropertyPart } from "../../../src/state/property/types";
import { expectEqual, findDifference } from "../../support/expectEqual";
import { valueAt } from "./randomPart";

/** A float can round to -0, which is another value than 0 on the wire, but not to `findDifference`. */
function holdsMinusZero(value: unknown): boolean {
	if (!typeIs(value, "table")) return value === 0 && 1 / value < 0;
	for (const [, item] of value as Map<unknown, unknown>) if (holdsMinusZero(item)) return true;
	return false;
}

/** Rebuilds one part of a property from what each kind of observer is told. */
export class Mirror {
	private observed: unknown;
	private snapshot: unknown;
	private changed: unknown;
	private entries?: Map<unknown, unknown>;

	constructor(
		property: PropertyPart<unknown>,
		private readonly keys: defined[],
		label: string,
	) {
		const part = (property.at as (...keys: defined[]) => PropertyPart<unknown>)(...keys);
		const expectChange = (value: unknown, old: unknown, known: unknown) => {
			expectEqual(old, known, `${label}, the old value`);
			const isChanged = findDifference(value, old) !== undefined || holdsMinusZero([value, old]);
			assert(isChanged, `${label}: an observer was called for no change`);
		};
		part.observe((value) => (this.observed = value));
		part.observeSnapshot((value) => (this.snapshot = value));
		this.changed = part.get();
		part.onChange((value, old) => {
			expectChange(value, old, this.changed);
			this.changed = value;
		});
		const entries = new Map<unknown, unknown>();
		const [hasEntries] = pcall(part.observeEntries, (key, value, old) => {
			expectChange(value, old, entries.get(key));
			entries.set(key, value);
		});
		if (hasEntries) this.entries = entries;
	}

	check(whole: unknown, label: string): void {
		const expected = valueAt(whole, this.keys);
		expectEqual(this.observed, expected, `${label}, observe`);
		expectEqual(this.snapshot, expected, `${label}, observeSnapshot`);
		expectEqual(this.changed, expected, `${label}, onChange`);
		if (this.entries !== undefined)
			expectEqual(this.entries, typeIs(expected, "table") ? expected : {}, `${label}, entries`);
	}
}
