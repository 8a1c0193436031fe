import { type InstanceState, isScriptClass, type Operation, ROOT_ID } from "../../shared/protocol";
import { hashOf, normalizeText } from "../disk/text";

export interface StudioNode extends InstanceState {
	/** Of `source`, and absent with it. */
	hash?: string;
}

/** The daemon's picture of the place: every instance in the synced services, scripts or not. */
export class StudioTree {
	/** Goes up when anything but a script's text changes. */
	shapeVersion = 0;
	/** The full names of what the plugin's settings keep out of the picture. */
	excluded: string[] = [];
	private readonly nodes = new Map<string, StudioNode>();
	private readonly childIds = new Map<string, Set<string>>();
	private changed = new Set<string>();

	get(id: string): StudioNode | undefined {
		return this.nodes.get(id);
	}

	all(): Iterable<StudioNode> {
		return this.nodes.values();
	}

	children(id: string): StudioNode[] {
		return [...(this.childIds.get(id) ?? [])].map((child) => this.nodes.get(child)!);
	}

	holdsScripts(node: StudioNode): boolean {
		return isScriptClass(node.className) || this.children(node.id).some((child) => this.holdsScripts(child));
	}

	/** The node, if it is a script, and every script below it. */
	scriptsIn(node: StudioNode): StudioNode[] {
		const below = this.children(node.id).flatMap((child) => this.scriptsIn(child));
		return isScriptClass(node.className) ? [node, ...below] : below;
	}

	/** Whether files say all that it is: a script or a Folder, with nothing else in it. */
	isOnlyCode(node: StudioNode): boolean {
		const isCode = node.className === "Folder" || isScriptClass(node.className);
		return isCode && this.children(node.id).every((child) => this.isOnlyCode(child));
	}

	isPackage(id: string): boolean {
		return this.children(id).some((child) => child.className === "PackageLink");
	}

	mayHoldExcluded(node: StudioNode): boolean {
		return this.excluded.some((name) => name.startsWith(`${this.fullName(node)}.`));
	}

	fullName(node: { parent: string; name: string }): string {
		const parent = this.nodes.get(node.parent);
		return parent ? `${this.fullName(parent)}.${node.name}` : node.name;
	}

	/** Has the files of this instance looked at again. */
	markChanged(id: string): void {
		this.changed.add(id);
	}

	takeChanged(): Set<string> {
		const changed = this.changed;
		this.changed = new Set();
		return changed;
	}

	/** Throws, having changed nothing, unless the result is a tree. */
	applyChanges(instances: InstanceState[], removed: string[]): void {
		const parents = new Map<string, string | undefined>(removed.map((id) => [id, undefined]));
		for (const instance of instances) parents.set(instance.id, instance.parent);
		const parentOf = (id: string) => (parents.has(id) ? parents.get(id) : this.nodes.get(id)?.parent);
		const mustReachRoot = (id: string) => {
			const seen = new Set<string>();
			for (let at: string | undefined = id; at !== ROOT_ID; at = parentOf(at)) {
				if (at === undefined || seen.has(at)) throw new Error(`instance ${id} is not inside the place`);
				seen.add(at);
			}
		};
		for (const { id, parent, className } of instances) {
			mustReachRoot(id);
			if (parent === ROOT_ID && isScriptClass(className)) throw new Error(`script ${id} is not in a service`);
		}
		for (const id of removed) {
			for (const child of this.childIds.get(id) ?? []) if (parentOf(child) !== undefined) mustReachRoot(child);
		}

		for (const id of removed) this.remove(id);
		for (const instance of instances) this.put(instance);
		for (const id of parents.keys()) this.changed.add(id);
	}

	applyOperation(operation: Operation): void {
		if (operation.kind === "remove") return this.applyChanges([], [operation.id]);
		const { id, parent, name, className, revision } = operation;
		const source = isScriptClass(className) ? (operation.source ?? this.nodes.get(id)?.source) : undefined;
		const runsOnClient = className === "Script" && this.nodes.get(id)?.runsOnClient;
		this.applyChanges([{ id, parent, name, className, revision, source, runsOnClient }], []);
	}

	private put(instance: InstanceState): void {
		const { id, parent, name, className } = instance;
		const before = this.nodes.get(id);
		if (before?.parent !== parent) {
			this.remove(id);
			this.childIds.set(parent, (this.childIds.get(parent) ?? new Set<string>()).add(id));
		}
		if (before?.parent !== parent || before.name !== name || before.className !== className) this.shapeVersion++;
		const text = isScriptClass(className) ? instance.source : undefined;
		const source = text === undefined ? undefined : normalizeText(text);
		this.nodes.set(id, { ...instance, source, hash: source === undefined ? undefined : hashOf(source) });
	}

	private remove(id: string): void {
		const node = this.nodes.get(id);
		if (!node) return;
		const siblings = this.childIds.get(node.parent);
		siblings?.delete(id);
		if (siblings?.size === 0) this.childIds.delete(node.parent);
		this.nodes.delete(id);
		this.shapeVersion++;
	}
}
