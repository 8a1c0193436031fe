import { takeIdAttribute } from "./idAttributes";
import { asId, findStores } from "./store";
import type { Tracked } from "./Tracked";

const HttpService = game.GetService("HttpService");

// Kept between connections, and for a deleted script, which an undo may bring back.
const idOf = new Map<Instance, string>();
const holderOf = new Map<string, Instance>();

function unbind(instance: Instance | undefined): void {
	const id = instance && idOf.get(instance);
	if (id === undefined) return;
	holderOf.delete(id);
	idOf.delete(instance!);
}

/** Gives instances their ids. Those of scripts and their ancestors are saved in the store, as ObjectValues. */
export class Identities {
	private readonly records = new Map<string, ObjectValue>();
	/** The ids that the place was found with. */
	private readonly saved = new Map<Instance, string>();
	/** The ids whose records someone else has taken out of the store. */
	private readonly lost = new Set<string>();
	private readonly watch: RBXScriptConnection;

	constructor(
		private readonly store: () => Instance,
		private readonly attribute: string,
		onLoss: () => void,
	) {
		for (const [instance] of idOf) if (!instance.IsDescendantOf(game)) unbind(instance);
		const records = new Array<ObjectValue>();
		for (const folder of findStores()) {
			for (const child of folder.GetChildren()) if (child.IsA("ObjectValue")) records.push(child);
		}
		// In Team Create several people may each give an instance an id, and all of them keep the same one.
		for (const record of records.sort((a, b) => a.Name < b.Name)) this.read(record);
		this.watch = game.GetService("ServerStorage").DescendantRemoving.Connect((item) => {
			if (this.records.get(item.Name) !== item) return;
			this.lost.add(item.Name);
			onLoss();
		});
	}

	/**
	 * Returns the id of each instance. A saved one is used only if nothing else has it: where several do, the original
	 * cannot be told from its copies, so all get new ids and the daemon matches them by name and text.
	 */
	assign(instances: Instance[]): string[] {
		const wanted = new Map<Instance, string>();
		const claims = new Map<string, number>();
		for (const instance of instances) {
			const carried = takeIdAttribute(instance, this.attribute);
			const id = instance.Parent === game ? instance.ClassName : (this.saved.get(instance) ?? carried);
			if (id === undefined || idOf.has(instance)) continue;
			wanted.set(instance, id);
			claims.set(id, (claims.get(id) ?? 0) + 1);
		}
		return instances.map((instance) => {
			const id = wanted.get(instance);
			const isOwn = id !== undefined && claims.get(id) === 1 && !holderOf.has(id);
			return idOf.get(instance) ?? this.bind(instance, isOwn ? id : HttpService.GenerateGUID(false));
		});
	}

	bind(instance: Instance, id: string): string {
		unbind(holderOf.get(id));
		unbind(instance);
		idOf.set(instance, id);
		holderOf.set(id, instance);
		// A script that becomes a Folder must still have its id when its file returns.
		const record = this.records.get(id);
		if (record) record.Value = instance;
		return id;
	}

	/** Saves the ids of scripts and their ancestors. A service's id is its class. */
	save(scripts: Tracked[]): void {
		const seen = new Set<Tracked>();
		let store: Instance | undefined;
		const saveOne = (tracked: Tracked) => {
			const { instance, id, parent } = tracked;
			if (!parent || seen.has(tracked)) return;
			seen.add(tracked);
			saveOne(parent);
			if (this.records.get(id)?.Value === instance) return;
			this.erase(id);
			const record = new Instance("ObjectValue");
			record.Name = id;
			record.Value = instance;
			record.Parent = store ??= this.store();
			this.records.set(id, record);
		};
		for (const tracked of scripts) saveOne(tracked);
	}

	isSaved(id: string): boolean {
		return this.records.has(id);
	}

	/** What has only left the synced part keeps its record, which a teammate's other settings may need. */
	release({ instance, id }: Tracked): void {
		if (this.records.get(id)?.Value !== instance) unbind(instance);
		else if (!instance.IsDescendantOf(game)) this.erase(id);
	}

	/** Returns the ids that must be saved again. */
	takeLost(): string[] {
		const ids = [...this.lost];
		this.lost.clear();
		for (const id of ids) this.records.delete(id);
		return ids;
	}

	stop(): void {
		this.watch.Disconnect();
	}

	private read(record: ObjectValue): void {
		const [id, instance] = [asId(record.Name), record.Value];
		const isValid = id !== undefined && instance?.IsDescendantOf(game) && (idOf.get(instance) ?? id) === id;
		if (isValid && !this.saved.has(instance!) && !this.records.has(id)) {
			this.saved.set(instance!, id);
			this.records.set(id, record);
		} else {
			record.Parent = undefined;
		}
	}

	private erase(id: string): void {
		const record = this.records.get(id);
		this.records.delete(id);
		// Unlike Destroy, this leaves an undo free to put it back.
		if (record) record.Parent = undefined;
	}
}
