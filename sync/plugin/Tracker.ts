import { FIRST_REVISION, type InstanceState, isScriptClass, ROOT_ID } from "../shared/protocol";
import type { Identities } from "./Identities";
import type { Removals } from "./removals";
import { isReadable, type Scope } from "./Scope";
import { isCurrent, settle, textOf, type Tracked } from "./Tracked";

const ScriptEditorService = game.GetService("ScriptEditorService");

export interface Changes {
	instances: InstanceState[];
	removed: string[];
}

/** Watches the synced part of the place. Signals only mark what to compare, so their timing does not matter. */
export class Tracker {
	private readonly byInstance = new Map<Instance, Tracked>();
	private readonly byId = new Map<string, Tracked>();
	private readonly connections: RBXScriptConnection[];
	private readonly watchedExclusions = new Set<Instance>();
	/** True if the instance's descendants need comparing too. */
	private marked = new Map<Instance, boolean>();
	private markOrder: Instance[] = [];
	private lastRevision = FIRST_REVISION;

	constructor(
		readonly scope: Scope,
		private readonly identities: Identities,
		private readonly removals: Removals,
		private readonly onMarked: () => void,
	) {
		this.connections = [
			game.ChildAdded.Connect((service) => scope.hasService(service) && this.mark(service, true)),
			ScriptEditorService.TextDocumentDidChange.Connect((document) => {
				const edited = document.IsCommandBar() ? undefined : (document.GetScript() as Instance | undefined);
				if (edited) this.mark(edited, false);
			}),
		];
		for (const service of game.GetChildren()) if (scope.hasService(service)) this.mark(service, true);
	}

	get(id: string): Tracked | undefined {
		return this.byId.get(id);
	}

	mark(instance: Instance, isDeep: boolean): void {
		const wasDeep = this.marked.get(instance);
		if (wasDeep === undefined) this.markOrder.push(instance);
		this.marked.set(instance, isDeep || wasDeep === true);
		this.onMarked();
	}

	/** Returns what has changed since the last call, and from then on counts it as known. */
	takeChanges(): Changes {
		const { marked, markOrder } = this;
		this.marked = new Map();
		this.markOrder = [];

		const changes: Changes = { instances: [], removed: [] };
		const found: Instance[] = [];
		const visited = new Map<Instance, boolean>();
		const visit = (instance: Instance, isDeep: boolean) => {
			if (visited.get(instance)) return;
			if (!visited.has(instance)) found.push(instance);
			visited.set(instance, isDeep);
			if (!isDeep) return;
			for (const child of instance.GetChildren()) {
				if (this.scope.admits(child, instance)) visit(child, true);
				else this.exclude(child, changes.removed);
			}
		};
		for (const instance of markOrder) {
			if (visited.get(instance) || !isReadable(instance)) continue;
			const parent = instance.Parent;
			if (this.scope.contains(instance)) visit(instance, marked.get(instance)!);
			else if (parent && (parent === game || this.scope.contains(parent)))
				this.exclude(instance, changes.removed);
			else this.forget(this.byInstance.get(instance), changes.removed);
		}

		const untracked = found.filter((instance) => !this.byInstance.has(instance));
		this.identities.assign(untracked).forEach((id, index) => this.track(untracked[index], id));
		for (const instance of found) {
			const tracked = this.byInstance.get(instance)!;
			if (isCurrent(tracked)) continue;
			settle(tracked, this.byInstance.get(instance.Parent!), instance.Name, textOf(instance));
			tracked.revision = ++this.lastRevision;
			const { id, revision, name, text: source } = tracked;
			const className = instance.ClassName;
			const parent = tracked.parent?.id ?? ROOT_ID;
			changes.instances.push({
				id,
				parent,
				name: name!,
				className,
				revision,
				source,
				runsOnClient:
					(className === "Script" && (instance as Script).RunContext.Name === "Client") || undefined,
			});
		}
		this.identities.save(this.identities.takeLost().mapFiltered((id) => this.get(id)));
		this.identities.save(found.map((item) => this.byInstance.get(item)!).filter(({ text }) => text !== undefined));
		// Only now, or each id that was just saved would be heard of and looked at.
		for (const instance of untracked) {
			const { parent, connections } = this.byInstance.get(instance)!;
			if (!parent) connections.push(instance.DescendantAdded.Connect((item) => this.mark(item, true)));
		}
		return changes;
	}

	/** Starts to follow an instance. One that has the id already hands over its children. */
	track(instance: Instance, id: string): Tracked {
		const connections = [
			instance.GetPropertyChangedSignal("Name").Connect(() => this.mark(instance, true)),
			instance.AncestryChanged.Connect(() => this.mark(instance, true)),
		];
		if (isScriptClass(instance.ClassName)) {
			const sourceChanged = (instance as Script).GetPropertyChangedSignal("Source");
			connections.push(sourceChanged.Connect(() => this.mark(instance, false)));
		}
		const tracked: Tracked = { instance, id, connections, children: new Set(), revision: FIRST_REVISION };
		const replaced = this.byId.get(id);
		this.identities.bind(instance, id);
		if (replaced) {
			for (const child of [...replaced.children]) settle(child, tracked, child.name, child.text);
			tracked.revision = replaced.revision;
			this.untrack(replaced);
		}
		this.byInstance.set(instance, tracked);
		this.byId.set(id, tracked);
		return tracked;
	}

	untrack(tracked: Tracked): void {
		for (const connection of tracked.connections) connection.Disconnect();
		tracked.parent?.children.delete(tracked);
		this.byInstance.delete(tracked.instance);
		this.byId.delete(tracked.id);
		this.identities.release(tracked);
	}

	stop(): void {
		this.identities.stop();
		for (const connection of this.connections) connection.Disconnect();
		for (const [, { connections }] of this.byId) for (const connection of connections) connection.Disconnect();
	}

	private forget(tracked: Tracked | undefined, removed: string[]): void {
		if (!tracked) return;
		for (const child of [...tracked.children])
			if (!this.scope.contains(child.instance)) this.forget(child, removed);
		const { instance, id } = tracked;
		if (this.identities.isSaved(id) && !instance.IsDescendantOf(game)) this.removals.note(instance, id);
		this.untrack(tracked);
		removed.push(id);
	}

	/** An excluded parent is still watched, since a rename or a move brings it or its contents back. */
	private exclude(instance: Instance, removed: string[]): void {
		this.forget(this.byInstance.get(instance), removed);
		if (this.watchedExclusions.has(instance) || !isReadable(instance)) return;
		this.watchedExclusions.add(instance);
		this.connections.push(
			instance.GetPropertyChangedSignal("Name").Connect(() => this.mark(instance, true)),
			instance.AncestryChanged.Connect(() => this.mark(instance, true)),
			instance.DescendantRemoving.Connect((item) => this.mark(item, true)),
		);
	}
}
