import { copyMutable } from "../datatypes/copyMutable";
import type { ReflectedProperty } from "../lune";
import { isParallel, refuseInParallel } from "../runtime/phase";
import { createUserdata, identityOf, typeNameOf } from "../runtime/userdata";
import type { Node } from "./Node";

const MAX_STRING_VALUE = 200_000;

/** What `typeof` gives for the reflection database's names, where the two differ. */
const SCRIPT_TYPES: Record<string, string | undefined> = {
	Bool: "boolean",
	String: "string",
	BinaryString: "string",
	ContentId: "string",
	Float32: "number",
	Float64: "number",
	Int32: "number",
	Int64: "number",
	Color3uint8: "Color3",
	Ref: "Instance",
};

export function findNode(value: unknown): Node | undefined {
	return identityOf(value)?.owner as Node | undefined;
}

export function nodeOf(value: unknown): Node {
	return findNode(value) ?? error(`Expected an Instance, got ${typeNameOf(value)}`, 0);
}

/** Like `nodeOf`, and refuses another peer's Instance, which no real script could hold. */
export function nodeBeside(node: Node, value: unknown): Node {
	const other = nodeOf(value);
	if (other.machine !== node.machine) {
		error(`${other.fullName()} belongs to ${other.machine.name}, and cannot be used on ${node.machine.name}`, 0);
	}
	return other;
}

function invalidMember(node: Node, key: unknown): never {
	error(`${key} is not a valid member of ${node.info.name} "${node.fullName()}"`, 0);
}

function scriptableProperty(node: Node, key: string): ReflectedProperty | undefined {
	const property = node.info.properties.get(key);
	return property?.Scriptability === "None" ? undefined : property;
}

function convert(node: Node, key: string, datatype: string, value: unknown): unknown {
	const expected = datatype.sub(1, 5) === "Enum." ? "EnumItem" : (SCRIPT_TYPES[datatype] ?? datatype);
	if (expected === "Instance") return value === undefined ? undefined : nodeBeside(node, value);
	if (expected === "string" && typeIs(value, "number")) return tostring(value);
	if (typeNameOf(value) !== expected) {
		error(`Unable to assign property ${key}. ${expected} expected, got ${typeNameOf(value)}`, 0);
	}
	if (node.isA("StringValue") && typeIs(value, "string") && value.size() > MAX_STRING_VALUE) {
		error(`Provided string length (${value.size()}) exceeds the maximum of ${MAX_STRING_VALUE}`, 0);
	}
	return datatype === "Int32" || datatype === "Int64" ? math.round(value as number) : copyMutable(value);
}

/** Such properties are the only ones that a parallel phase may not read. */
function isComputedOnReading(key: string): boolean {
	return key.sub(1, 8) === "Absolute" || key === "TransformedWorldCFrame";
}

function read(node: Node, key: string): unknown {
	const info = node.info;
	const getter = info.getters.get(key);
	if (getter) return getter(node.instance());
	const method = info.methods.get(key);
	if (method) return method;
	if (info.events.has(key)) return node.signal(key).expose();
	if (scriptableProperty(node, key)) {
		if (isParallel() && isComputedOnReading(key)) refuseInParallel(`${info.name}.${key}`, "read");
		return copyMutable(node.read(key));
	}
	return node.child(key)?.instance() ?? invalidMember(node, key);
}

function write(node: Node, key: string, value: unknown): void {
	if (isParallel()) refuseInParallel(`${node.info.name}.${key}`, "write");
	const setter = node.info.setters.get(key);
	if (setter) return setter(node.instance(), value);
	const property = scriptableProperty(node, key) ?? invalidMember(node, key);
	if (property.Scriptability === "Read") error(`Unable to assign property ${key}. Property is read only`, 0);
	node.set(key, convert(node, key, property.Datatype, value));
}

/** Makes the userdata that scripts hold for a Node. */
export function createProxy(node: Node): Instance {
	const behaviour = {
		read: (key: string) => read(node, key),
		write: (key: string, value: unknown) => write(node, key, value),
		describe: () => node.name,
	};
	return createUserdata({ typeName: "Instance", owner: node }, behaviour) as Instance;
}
