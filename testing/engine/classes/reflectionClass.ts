import { createValue } from "../datatypes/createValue";
import type { ClassDefinition } from "../instances/ClassTable";
import { roblox } from "../lune";

interface Filter {
	readonly IsA?: string;
	readonly ExcludeDisplay?: boolean;
}

const database = roblox.getReflectionDatabase();

/** Capabilities are not simulated, so this only shows that a permit exists. */
const PERMIT = createValue({ name: "SecurityCapabilities" }, {});

let subclasses: Map<string | undefined, Array<string>> | undefined;

function subclassesOf(name: string): Array<string> {
	if (subclasses === undefined) {
		subclasses = new Map();
		for (const subclass of database.GetClassNames().sort()) {
			const superclass = database.GetClass(subclass)!.Superclass;
			if (superclass !== undefined) subclasses.set(superclass, [...(subclasses.get(superclass) ?? []), subclass]);
		}
	}
	return [...(subclasses.get(name) ?? [])];
}

function derivesFrom(name: string | undefined, base: string): boolean {
	return name !== undefined && (name === base || derivesFrom(database.GetClass(name)!.Superclass, base));
}

function describeClass(name: string, { IsA, ExcludeDisplay }: Filter = {}): object | undefined {
	const reflected = database.GetClass(name);
	if (reflected === undefined || (IsA !== undefined && !derivesFrom(name, IsA))) return undefined;
	const [isService, isCreatable] = [reflected.Tags.includes("Service"), !reflected.Tags.includes("NotCreatable")];
	return {
		Name: name,
		Serialized: isService || isCreatable,
		Superclass: reflected.Superclass,
		Subclasses: subclassesOf(name),
		Display: ExcludeDisplay ? undefined : { Category: "General" },
		Permits: { GetService: isService ? PERMIT : undefined, New: isCreatable ? PERMIT : undefined },
	};
}

export const reflectionClass: ClassDefinition = {
	methods: {
		GetClass: (_: Instance, name: string, filter?: Filter) => describeClass(name, filter),
		GetClasses: (_: Instance, filter?: Filter) =>
			database
				.GetClassNames()
				.sort()
				.mapFiltered((name) => describeClass(name, filter)),
	},
};
