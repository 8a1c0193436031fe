/** The properties of one of Lune's own Instances. They are read on demand, since asking for all of them is slow. */
export class SavedProperties {
	private readonly values = new Map<string, { readonly value: unknown }>();

	constructor(private readonly source: Instance) {}

	/** References are left out: `loadFile` resolves them once the whole file is read. */
	get(property: string): unknown {
		let entry = this.values.get(property);
		if (entry === undefined) {
			const [found, value] = pcall(() => (this.source as unknown as Record<string, unknown>)[property]);
			entry = { value: found && !typeIs(value, "Instance") ? value : undefined };
			this.values.set(property, entry);
		}
		return entry.value;
	}
}
