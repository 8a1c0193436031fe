//!native
//!optimize 2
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
	Parent?: Internals;
	children: Internals[];
	attributes: Map<string, unknown>;
	signals: Map<string, Signal>;
}

declare function newproxy(hasMetatable: true): unknown;

const EVENTS = new ReadonlySet(["Changed", "ChildAdded", "ChildRemoved", "AttributeChanged", "Destroying"]);
const NIL_UNLESS_SET = new ReadonlySet(["Parent", "Character", "PrimaryPart"]);

function signalOf(instance: Internals, name: string): Signal {
	const signal = instance.signals.get(name) ?? new Signal();
	instance.signals.set(name, signal);
	return signal;
}

function findChild(instance: Internals, name: string) {
	return instance.children.find((child) => child.Name === name);
}

function fullName(instance: Internals): string {
	return instance.Parent === undefined ? instance.Name : `${fullName(instance.Parent)}.${instance.Name}`;
}

function isInside({ Parent }: Internals, other: unknown): boolean {
	return Parent !== undefined && (Parent === other || isInside(Parent, other));
}

const METHODS: Record<string, (instance: Internals, name: string, value: unknown) => unknown> = {
	FindFirstChild: findChild,
	// The server has finished starting before the client begins, so a missing child would never come.
	WaitForChild: (instance, name) =>
		findChild(instance, name) ?? error(`${fullName(instance)} has no child ${name}`, 2),
	GetChildren: (instance) => [...instance.children],
	GetFullName: fullName,
	IsDescendantOf: (instance, other) => isInside(instance, other),
	GetActor: () => undefined,
	GetPropertyChangedSignal: (instance, name) => signalOf(instance, `.${name}`),
	GetAttribute: (instance, name) => instance.attributes.get(name),
	GetAttributes: (instance) => table.clone(instance.attributes),
	GetAttributeChangedSignal: (instance, name) => signalOf(instance, `@${name}`),
	SetAttribute: (instance, name, value) => {
		instance.attributes.set(name, value);
		signalOf(instance, `@${name}`).fire();
		signalOf(instance, "AttributeChanged").fire(name);
	},
};

const FIELDS_METATABLE: LuaMetatable<Internals> = {
	__index: (fields, key) => {
		const name = key as string;
		if (NIL_UNLESS_SET.has(name)) return undefined;
		if (EVENTS.has(name)) return signalOf(fields, name);
		return (
			METHODS[name] ??
			findChild(fields, name) ??
			error(`The benchmark's engine has no ${name} in ${fullName(fields)}`, 2)
		);
	},
};

function assign(instance: Internals, key: string, value: unknown) {
	const fields = (getmetatable(instance) as { __index: Internals }).__index;
	const old = rawget(fields, key);
	if (old === value) return;
	rawset(fields, key, value);
	if (key === "Parent") {
		const [left, joined] = [old, value] as [Internals?, Internals?];
		left?.children.remove(left.children.indexOf(instance));
		left?.signals.get("ChildRemoved")?.fire(instance);
		joined?.children.push(instance);
		joined?.signals.get("ChildAdded")?.fire(instance);
	}
	if (key === "Value") fields.signals.get("Changed")?.fire(value);
	fields.signals.get(`.${key}`)?.fire();
}

// Modules say "userdata" where they were written with "Instance": see `adaptSource`.
const isA = (instance: Internals, className: string) => className === "userdata" || className === instance.ClassName;

/** Makes an Instance. It is a userdata, as in Roblox, and its own `members` are one table lookup away. */
export function createInstance<T extends object>(className: string, members: T): LeanInstance & T {
	const fields = {
		Name: className,
		ClassName: className,
		Archivable: true,
		IsA: isA,
		children: [],
		attributes: new Map(),
		signals: new Map(),
		...members,
	};
	const instance = newproxy(true) as LeanInstance & T;
	const metatable = getmetatable(instance) as Record<string, unknown>;
	metatable.__index = setmetatable(fields as unknown as Internals, FIELDS_METATABLE);
	metatable.__newindex = assign;
	return instance;
}
