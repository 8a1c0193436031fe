import type { Scheduler } from "../runtime/Scheduler";
import { Signal } from "../runtime/Signal";
import { Args, pack } from "../runtime/varargs";
import type { ClassInfo } from "./ClassTable";
import type { SavedProperties } from "./SavedProperties";

/** Stands for a property that was set to nil, which must still hide the saved value. */
const CLEARED = {};

const MAX_NAME = 100;

/** Roblox does not say what becomes of a name with too many characters, and a silent cut is the hardest to notice. */
function cutName(name: string): string {
	const firstCut = typeIs(utf8.len(name)[0], "number") ? utf8.offset(name, MAX_NAME + 1) : MAX_NAME + 1;
	return firstCut === undefined ? name : name.sub(1, firstCut - 1);
}

/** Hears of every change to a DataModel. */
export interface ChangeListener {
	moved(node: Node, oldParent: Node | undefined): void;
	propertyChanged(node: Node, property: string, value: unknown): void;
	attributeChanged(node: Node, name: string, value: unknown): void;
	tagChanged(node: Node, tag: string, present: boolean): void;
}

/** What a Node needs of the peer that it is on. */
export interface NodeOwner {
	readonly name: string;
	readonly root: Node;
	readonly scheduler: Scheduler;
	readonly simulation: { readonly deferredSignals: boolean };
	readonly scripts: { startEligible(nodes: ReadonlyArray<Node>): void };
	/** Only the server has one. */
	readonly replicator?: ChangeListener;
	createNode(className: string): Node;
	createProxy(node: Node): Instance;
}

/** The state behind an Instance on one peer. What most Instances never need is made on first use. */
export class Node {
	parent?: Node;
	readonly children = new Array<Node>();
	destroyed = false;
	/** Values set since loading. A reference to an Instance is held as its Node. */
	properties?: Map<string, unknown>;
	attributes?: Map<string, unknown>;
	tags?: Set<string>;
	saved?: SavedProperties;
	/** On a client, the server's Node that this one copies. */
	original?: Node;
	/** Threads inside WaitForChild, each as a function that says whether it has finished. */
	childWaiters?: Array<() => boolean>;
	/** Of a remote: its callbacks, and the calls that wait for one or for a first listener. */
	callbacks?: Map<string, Callback>;
	backlog?: Array<() => void>;
	/** What the methods of a class such as DataStore keep for this Instance. */
	state?: object;
	private signals?: Map<string, Signal>;
	private proxy?: Instance;

	constructor(
		readonly machine: NodeOwner,
		readonly info: ClassInfo,
		public name: string,
	) {}

	instance(): Instance {
		return (this.proxy ??= this.machine.createProxy(this));
	}

	isA(className: string): boolean {
		return this.info.ancestry.has(className);
	}

	isInside(ancestor: Node): boolean {
		return this.parent !== undefined && (this.parent === ancestor || this.parent.isInside(ancestor));
	}

	fullName(): string {
		const parent = this.parent;
		return parent === undefined || parent === this.machine.root ? this.name : `${parent.fullName()}.${this.name}`;
	}

	child(name: string): Node | undefined {
		return this.children.find((child) => child.name === name);
	}

	descendants(found = new Array<Node>()): Array<Node> {
		for (const child of this.children) {
			found.push(child);
			child.descendants(found);
		}
		return found;
	}

	/** This Node, then its descendants. */
	subtree(): Array<Node> {
		return this.descendants([this]);
	}

	signal(name: string): Signal {
		this.signals ??= new Map();
		let signal = this.signals.get(name);
		if (signal === undefined) {
			signal = new Signal(name, this.machine.scheduler, this.machine.simulation.deferredSignals);
			this.signals.set(name, signal);
		}
		return signal;
	}

	/** The signal, if anything listens to it. Lets a caller skip building the arguments. */
	heard(name: string): Signal | undefined {
		const signal = this.signals?.get(name);
		return signal?.hasListeners() ? signal : undefined;
	}

	fire(name: string, args: Args): void {
		this.heard(name)?.fire(args);
	}

	disconnectAll(): void {
		this.signals?.forEach((signal) => signal.disconnectAll());
	}

	get(property: string): unknown {
		const value = this.properties?.get(property);
		if (value !== undefined) return value === CLEARED ? undefined : value;
		return this.saved?.get(property) ?? this.info.defaults?.get(property);
	}

	/** What a script reads. */
	read(property: string): unknown {
		const value = this.get(property);
		return isNode(value) ? value.instance() : value;
	}

	/** Sets a property without telling anyone. */
	store(property: string, value: unknown): void {
		this.properties ??= new Map();
		this.properties.set(property, value ?? CLEARED);
	}

	set(property: string, value: unknown): void {
		if (property === "Name") value = cutName(value as string);
		if (value === (property === "Name" ? this.name : this.get(property))) return;
		const isCharacter = property === "Character" && this.isA("Player");
		if (isCharacter && this.get(property) !== undefined) this.fire("CharacterRemoving", pack(this.read(property)));
		if (property === "Name") this.name = value as string;
		else this.store(property, value);
		this.machine.replicator?.propertyChanged(this, property, value);
		if (property === "Name") this.parent?.wakeChildWaiters();
		this.announce(property);
		if (isCharacter && isNode(value)) this.fire("CharacterAdded", pack(value.instance()));
	}

	/** Fires the signals for a property that has changed. */
	announce(property: string): void {
		this.fire(`Property ${property}`, pack());
		if (!this.isA("ValueBase")) this.fire("Changed", pack(property));
		else if (property === "Value") this.fire("Changed", pack(this.read("Value")));
		if (property === "CFrame" && this.isA("BasePart")) this.announce("Position");
	}

	setAttribute(name: string, value: unknown): void {
		this.attributes ??= new Map();
		if (this.attributes.get(name) === value) return;
		this.attributes.set(name, value);
		this.machine.replicator?.attributeChanged(this, name, value);
		this.fire(`Attribute ${name}`, pack());
		this.fire("AttributeChanged", pack(name));
	}

	setTag(tag: string, present: boolean): void {
		this.tags ??= new Set();
		if (present) this.tags.add(tag);
		else this.tags.delete(tag);
		this.machine.replicator?.tagChanged(this, tag, present);
	}

	wakeChildWaiters(): void {
		this.childWaiters = this.childWaiters?.filter((finish) => !finish());
	}
}

export function isNode(value: unknown): value is Node {
	return typeIs(value, "table") && getmetatable(value) === (Node as unknown);
}
