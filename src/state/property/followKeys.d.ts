/** Returns a function that takes a `step` from `start` for each of its arguments, `nil`s too, and gives the last one's `api`. */
declare function followKeys<Part extends { readonly api: object }>(
	start: Part,
	step: (part: Part, key: unknown) => Part,
): (...keys: unknown[]) => object;

export = followKeys;
