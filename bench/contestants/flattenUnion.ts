import type { Fields } from "../workloads/Workload";

/** The fields of a struct that stands in for a tagged union: the tag, and every variant's fields as optionals. */
export function flattenUnion<T>(
	tagField: string,
	variants: Record<string, Fields<T>>,
	enumeration: (names: string[]) => T,
	optional: (item: T) => T,
): Fields<T> {
	const tags = new Array<string>();
	const flat: Fields<T> = {};
	for (const [tag, fields] of pairs(variants)) {
		tags.push(tag);
		for (const [name, field] of pairs(fields)) flat[name] = optional(field);
	}
	tags.sort();
	flat[tagField] = enumeration(tags);
	return flat;
}
