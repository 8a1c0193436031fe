import { copyMutable } from "../datatypes/copyMutable";
import type { Node } from "../instances/Node";
import { findNode } from "../instances/proxy";
import { identityOf, typeNameOf } from "../runtime/userdata";
import type { Args } from "../runtime/varargs";

/** Bytes with the type tag. Roblox documents none of these; they are estimates from players' measurements. */
const FIXED_SIZES: Record<string, number | undefined> = {
	nil: 1,
	boolean: 2,
	number: 9,
	Instance: 5,
	Vector2: 9,
	Vector3: 13,
	Vector2int16: 5,
	Vector3int16: 7,
	Color3: 13,
	BrickColor: 3,
	EnumItem: 5,
	UDim: 9,
	NumberRange: 9,
	CFrame: 20,
	Ray: 25,
	Region3: 25,
};
const OTHER_SIZE = 17;

type Convert = (value: unknown) => unknown;

function copyTable(source: Map<unknown, unknown>, convert: Convert, open: Set<object>): object {
	if (open.has(source)) error("tables cannot be cyclic", 0);
	for (const [key] of pairs(source)) if (typeIs(key, "boolean")) error("Invalid table key type used", 0);
	open.add(source);
	const copy = new Map<unknown, unknown>();
	if (rawget(source, 1) !== undefined) {
		// A table with a first item travels as an array, which ends at the first nil.
		for (const index of $range(1, math.huge)) {
			const item = copyValue(rawget(source, index), convert, open);
			if (item === undefined) break;
			copy.set(index, item);
		}
	} else {
		for (const [key, item] of pairs(source)) copy.set(tostring(key), copyValue(item, convert, open));
	}
	open.delete(source);
	return copy;
}

function copyValue(value: unknown, convert: Convert, open: Set<object> | undefined): unknown {
	return typeIs(value, "table")
		? copyTable(value as Map<unknown, unknown>, convert, open ?? new Set())
		: convert(value);
}

function copyAll(args: Args, convert: Convert): Args {
	const copy = table.clone(args) as Args;
	for (const index of $range(1, args.n)) copy[index - 1] = copyValue(args[index - 1], convert, undefined);
	return copy;
}

function copyBuffer(value: unknown): unknown {
	if (!typeIs(value, "buffer")) return value;
	const copy = buffer.create(buffer.len(value));
	buffer.copy(copy, 0, value);
	return copy;
}

/** Copies arguments as a remote does. `translate` gives the receiver's Node for one of the sender's. */
export function copyArguments(args: Args, translate: (node: Node) => Node | undefined): Args {
	return copyAll(args, (value) => {
		if (typeIs(value, "function") || typeIs(value, "thread")) return undefined;
		if (!typeIs(value, "userdata")) return copyBuffer(value);
		const node = findNode(value);
		if (node) return translate(node)?.instance();
		const isDatatype = (typeOf(value) as string) !== "userdata" || identityOf(value)?.travels === true;
		return isDatatype ? copyMutable(value) : undefined;
	});
}

/** Bindables reshape tables as remotes do, but pass functions and Instances as they are. */
export function copyForBindable(args: Args): Args {
	return copyAll(args, (value) => copyMutable(copyBuffer(value)));
}

function lengthBytes(length: number): number {
	let bytes = 1;
	for (let left = length; left >= 128; left = left.idiv(128)) bytes += 1;
	return bytes;
}

function measureValue(value: unknown): number {
	if (typeIs(value, "buffer")) return 2 + lengthBytes(buffer.len(value)) + buffer.len(value);
	if (typeIs(value, "string")) return 1 + lengthBytes(value.size()) + value.size();
	if (!typeIs(value, "table")) return FIXED_SIZES[typeNameOf(value)] ?? OTHER_SIZE;
	let bytes = 1;
	let count = 0;
	for (const [key, item] of value as Map<unknown, unknown>) {
		count += 1;
		bytes += measureValue(item) + (typeIs(key, "string") ? measureValue(key) : 0);
	}
	return bytes + lengthBytes(count);
}

/** Estimates the bytes of arguments that `copyArguments` made, with one for their count. Compression is left out. */
export function measureArguments(args: Args): number {
	let bytes = 1;
	for (const index of $range(1, args.n)) bytes += measureValue(args[index - 1]);
	return bytes;
}
