import { Signal } from "./Signal";

/** The little of an Instance that networking libraries use. Both sides share one tree, so replication is instant. */
export interface LeanInstance {
	Name: string;
	ClassName: string;
	Parent?: LeanInstance;
	Source?: string;
	FindFirstChild(name: string): LeanInstance | undefined;
	WaitForChild(name: string): LeanInstance;
	SetAttribute(name: string, value: unknown): void;
}

interface Internals extends LeanInstance {
	parent: Internals | false;
	children: Internals[];
	attributes: Map<string, unknown>;
	signals: Map<string, Signal>;
}

const EVENTS = new ReadonlySet(["Changed", "ChildAdded", "ChildRemoved", "AttributeChanged", "Destroying"]);

function signalOf(instance: Internals, name: string): Signal {
	const signal = instance.signals.get(name) ?? new Signal();
	instance.signals.set(name, signal);
	return signal;
}

function findChild(instance: Internals, name: string) {
	return instance.children.find((child) => child.Name === name);
}

function fullName(instance: Internals): string {
	return instance.parent === false ? instance.Name : `${fullName(instance.parent)}.${instance.Name}`;
}

const METHODS: Record<string, (instance: Internals, name: string, value: unknown) => unknown> = {
	FindFirstChild: findChild,
	// The server has finished starting before the client begins, so a missing child would never come.
	WaitForChild: (instance, name) =>
		findChild(instance, name) ?? error(`${fullName(instance)} has no child ${name}`, 2),
	GetChildren: (instance) => [...instance.children],
	GetFullName: fullName,
	IsA: (instance, className) => instance.ClassName === className,
	GetAttribute: (instance, name) => instance.attributes.get(name),
	GetAttributes: (instance) => table.clone(instance.attributes),
	GetAttributeChangedSignal: (instance, name) => signalOf(instance, `@${name}`),
	SetAttribute: (instance, name, value) => {
		instance.attributes.set(name, value);
		signalOf(instance, `@${name}`).fire();
		signalOf(instance, "AttributeChanged").fire(name);
	},
};

const METATABLE: LuaMetatable<Internals> = {
	__index: (instance, key) => {
		if (key === "Parent") return instance.parent === false ? undefined : instance.parent;
		const name = key as string;
		if (EVENTS.has(name)) return signalOf(instance, name);
		return (
			METHODS[name] ??
			findChild(instance, name) ??
			error(`The benchmark's engine has no ${name} in ${fullName(instance)}`, 2)
		);
	},
	__newindex: (instance, key, value) => {
		if (key !== "Parent") {
			rawset(instance, key, value);
			return;
		}
		const parent = value as Internals;
		if (instance.parent === parent) return;
		instance.parent = parent;
		parent.children.push(instance);
		signalOf(parent, "ChildAdded").fire(instance);
	},
};

/** Makes an Instance. Its own `members` are plain fields, which cost next to nothing to reach. */
export function createInstance<T extends object>(className: string, members: T): LeanInstance & T {
	const fields = {
		Name: className,
		ClassName: className,
		parent: false,
		children: [],
		attributes: new Map(),
		signals: new Map(),
		...members,
	};
	return setmetatable(fields as unknown as Internals, METATABLE) as unknown as LeanInstance & T;
}
