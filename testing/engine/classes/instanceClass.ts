import { copyMutable } from "../datatypes/copyMutable";
import type { ClassDefinition } from "../instances/ClassTable";
import type { Node } from "../instances/Node";
import { nodeBeside, nodeOf } from "../instances/proxy";
import { cloneNode } from "../instances/snapshot";
import { destroy, setParent } from "../instances/tree";
import { suspend, yieldingThread } from "../runtime/threads";
import { typeNameOf } from "../runtime/userdata";
import { NO_ARGS } from "../runtime/varargs";
import { machineOf } from "../Simulation";

const INFINITE_YIELD_WARNING = 5;
const MAX_ATTRIBUTE_NAME = 100;
const ATTRIBUTE_TYPES = new Set(
	(
		"nil boolean number string BrickColor CFrame Color3 ColorSequence EnumItem Font NumberRange NumberSequence " +
		"Rect UDim UDim2 Vector2 Vector3"
	).split(" "),
);

const debugIds = new WeakMap<Node, string>();
let debugIdCount = 0;

type Matcher = (node: Node, wanted: string) => boolean;
const byName: Matcher = (node, name) => node.name === name;
const byClass: Matcher = (node, className) => node.info.name === className;
const byKind: Matcher = (node, className) => node.isA(className);

export function toInstances(nodes: ReadonlyArray<Node>): Array<Instance> {
	return nodes.map((node) => node.instance());
}

function childFinder(matches: Matcher) {
	return (instance: Instance, wanted: string | undefined, recursive?: boolean) => {
		if (wanted === undefined) error("Argument 1 missing or nil", 0);
		const node = nodeOf(instance);
		return (recursive ? node.descendants() : node.children).find((child) => matches(child, wanted))?.instance();
	};
}

function ancestorFinder(matches: Matcher) {
	return (instance: Instance, wanted: string) => {
		let ancestor = nodeOf(instance).parent;
		while (ancestor !== undefined && !matches(ancestor, wanted)) ancestor = ancestor.parent;
		return ancestor?.instance();
	};
}

function waitForChild(instance: Instance, name: string | undefined, timeout?: number): Instance | undefined {
	if (name === undefined) error("Argument 1 missing or nil", 0);
	const node = nodeOf(instance);
	let child = node.child(name);
	if (child) return child.instance();

	const { scheduler, output, simulation } = machineOf(instance);
	if (simulation.isHost) error(`${name} is not in ${node.fullName()}, and nothing replicates to a host`, 0);
	const thread = yieldingThread();
	let finished = false;
	const finish = () => {
		finished = true;
		scheduler.defer(() => scheduler.wake(thread, NO_ARGS));
	};
	node.childWaiters ??= [];
	node.childWaiters.push(() => {
		child ??= node.child(name);
		if (child && !finished) finish();
		return finished;
	});
	scheduler.delay(timeout ?? INFINITE_YIELD_WARNING, () => {
		if (finished || coroutine.status(thread) === "dead") return;
		if (timeout !== undefined) finish();
		else output.warn(`Infinite yield possible on '${node.fullName()}:WaitForChild("${name}")'`);
		node.wakeChildWaiters();
	});
	suspend();
	return (child as Node | undefined)?.instance();
}

function setAttribute(instance: Instance, name: string, value: unknown): void {
	if (name.size() > MAX_ATTRIBUTE_NAME) error(`Attribute name is longer than ${MAX_ATTRIBUTE_NAME} characters`, 0);
	if (name.match("^[%w%./_%-]+$")[0] === undefined) error(`Attribute name "${name}" has illegal characters`, 0);
	if (name.sub(1, 3) === "RBX") error(`Attribute name "${name}" starts with the reserved prefix RBX`, 0);
	if (!ATTRIBUTE_TYPES.has(typeNameOf(value))) error(`${typeNameOf(value)} is not a supported attribute type`, 0);
	nodeOf(instance).setAttribute(name, copyMutable(value));
}

function getAttributes(instance: Instance): Map<string, unknown> {
	const attributes = new Map<string, unknown>();
	nodeOf(instance).attributes?.forEach((value, name) => attributes.set(name, copyMutable(value)));
	return attributes;
}

function assignParent(instance: Instance, value: unknown): void {
	const node = nodeOf(instance);
	const parent = value === undefined ? undefined : nodeBeside(node, value);
	if (node.destroyed && parent !== undefined) error(`The Parent property of ${node.name} is locked`, 0);
	if (parent === node || parent?.isInside(node)) {
		error(`Attempt to set parent of ${node.fullName()} would result in circular reference`, 0);
	}
	setParent(node, parent);
}

function getDebugId(instance: Instance): string {
	const node = nodeOf(instance);
	if (!debugIds.has(node)) debugIds.set(node, `0_${++debugIdCount}`);
	return debugIds.get(node)!;
}

export const objectClass: ClassDefinition = {
	events: ["Changed"],
	getters: { ClassName: (instance) => nodeOf(instance).info.name },
	methods: {
		IsA: (instance: Instance, className: string) => nodeOf(instance).isA(className),
		GetPropertyChangedSignal: (instance: Instance, property: string) => {
			const node = nodeOf(instance);
			if (!node.info.properties.has(property)) error(`${property} is not a valid property name.`, 0);
			return node.signal(`Property ${property}`).expose();
		},
	},
};

export const instanceClass: ClassDefinition = {
	events: [
		"AncestryChanged",
		"AttributeChanged",
		"ChildAdded",
		"ChildRemoved",
		"DescendantAdded",
		"DescendantRemoving",
		"Destroying",
	],
	getters: {
		Name: (instance) => nodeOf(instance).name,
		Parent: (instance) => nodeOf(instance).parent?.instance(),
		Archivable: (instance) => nodeOf(instance).get("Archivable") ?? true,
	},
	setters: { Parent: assignParent },
	methods: {
		FindFirstChild: childFinder(byName),
		FindFirstChildOfClass: childFinder(byClass),
		FindFirstChildWhichIsA: childFinder(byKind),
		FindFirstAncestor: ancestorFinder(byName),
		FindFirstAncestorOfClass: ancestorFinder(byClass),
		FindFirstAncestorWhichIsA: ancestorFinder(byKind),
		WaitForChild: waitForChild,
		GetChildren: (instance: Instance) => toInstances(nodeOf(instance).children),
		GetDescendants: (instance: Instance) => toInstances(nodeOf(instance).descendants()),
		GetFullName: (instance: Instance) => nodeOf(instance).fullName(),
		GetDebugId: getDebugId,
		GetActor: (instance: Instance) => ancestorFinder(byKind)(instance, "Actor"),
		IsDescendantOf: (instance: Instance, other?: Instance) => !!other && nodeOf(instance).isInside(nodeOf(other)),
		IsAncestorOf: (instance: Instance, other?: Instance) => !!other && nodeOf(other).isInside(nodeOf(instance)),
		Clone: (instance: Instance) => (instance.Archivable ? cloneNode(nodeOf(instance)).instance() : undefined),
		Destroy: (instance: Instance) => destroy(nodeOf(instance)),
		ClearAllChildren: (instance: Instance) => [...nodeOf(instance).children].forEach((child) => destroy(child)),
		GetAttribute: (instance: Instance, name: string) => copyMutable(nodeOf(instance).attributes?.get(name)),
		GetAttributes: getAttributes,
		SetAttribute: setAttribute,
		GetAttributeChangedSignal: (instance: Instance, name: string) =>
			nodeOf(instance).signal(`Attribute ${name}`).expose(),
		AddTag: (instance: Instance, tag: string) => nodeOf(instance).setTag(tag, true),
		RemoveTag: (instance: Instance, tag: string) => nodeOf(instance).setTag(tag, false),
		HasTag: (instance: Instance, tag: string) => nodeOf(instance).tags?.has(tag) ?? false,
		GetTags: (instance: Instance) => [...(nodeOf(instance).tags ?? new Set<string>())],
	},
};
