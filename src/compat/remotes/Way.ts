import { raise } from "../../codec/raise";
import { array, optional, struct, tuple } from "../../codec/schema/containers";
import { expectList, expectSchema } from "../../codec/schema/define";
import { primitives } from "../../codec/schema/primitives";
import type { DataType, Schema } from "../../codec/schema/Schema";
import { bounded, transform } from "../../codec/schema/wrappers";
import { type List, moveList } from "../../codec/stream/lists";
import { untypedArguments } from "../../profile/remotes/untypedArguments";
import { PLAIN_VALUE, withPlainValues } from "./plainValue";

/** The arguments or the results of one call. */
export interface Values extends List {
	/** How many there are, unless types say so. */
	n?: number;
	/** Whose they are, where remotes share a route. */
	remote?: Instance;
}

/** What a remote carries in one direction. */
export interface Way {
	/** How many types it has. Nil where it carries anything. */
	readonly count: number | undefined;
	readonly bare: DataType<Values>;
	/** The same with `remote`. */
	readonly addressed: DataType<Values>;
}

// Luau cannot unpack much more than this, and a client must not be able to make a listener throw.
const MOST_VALUES = 4096;
// A remote that its receiver cannot see arrives as nil.
const REMOTE = optional(primitives.inst);

function typedWay(types: DataType<Values>, count: number): Way {
	const addressed = transform(
		struct({ arguments: types, remote: REMOTE }),
		(values: Values) => ({ arguments: values, remote: values.remote }),
		({ arguments: values, remote }) => {
			values.remote = remote;
			return values;
		},
	);
	return { count, bare: types, addressed };
}

function untyped(isAddressed: boolean): DataType<Values> {
	const fields = {
		arguments: bounded(array(PLAIN_VALUE), { max: MOST_VALUES }) as unknown as DataType<Values>,
		// A list cannot end in nil.
		count: bounded(primitives.varuint, { max: MOST_VALUES }),
	};
	const dataType = transform(
		struct((isAddressed ? { ...fields, remote: REMOTE } : fields) as typeof fields & { remote: typeof REMOTE }),
		(values: Values) => {
			const list: List = {};
			moveList(values, 1, values.n!, 1, list);
			return { arguments: list, count: values.n!, remote: values.remote };
		},
		({ arguments: values, count, remote }) => {
			[values.n, values.remote] = [count, remote];
			return values;
		},
	);
	untypedArguments.add(dataType as unknown as Schema);
	return dataType;
}

const UNTYPED: Way = { count: undefined, bare: untyped(false), addressed: untyped(true) };

/** The way for a user's list of types, or for none. */
export function wayOf(types: unknown, place: string): Way {
	if (types === undefined) return UNTYPED;
	const list = expectList(types, place).map((item, index) =>
		withPlainValues(expectSchema(item, `${place}[${index + 1}]`)),
	);
	return typedWay(tuple(list) as unknown as DataType<Values>, list.size());
}

/** Raises for a value that has no type, which would be lost. */
export function refuseSurplus(label: string, { count }: Way, values: Values): void {
	for (const position of $range((count ?? math.huge) + 1, values.n!)) {
		if (values[position] !== undefined)
			raise(`${label}: value ${position} has no data type, as its types list ${count}. Add one to them.`);
	}
}

/** Readies a call's arguments for either kind of route. */
export function address(label: string, way: Way, values: Values, remote: Instance): Values {
	refuseSurplus(label, way, values);
	values.remote = remote;
	return values;
}
