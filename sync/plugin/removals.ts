// What leaves the place is kept or described, so that it is as it was when its file returns.
import { type InstanceState, isScriptClass } from "../shared/protocol";
import { sendableName } from "./changeMessages";
import { copySandbox, hasSandboxSettings } from "./sandbox";
import { findStores } from "./store";

/** Once there are twice as many the oldest go, so that years of deleting do not fill the place. */
const MAX_NOTES = 5000;

/** The instances themselves, which other instances may refer to. They last until Studio closes. */
const removed = new Map<string, Instance>();

function keyOf(id: string, className: string): string {
	return `${id} ${className}`;
}

function copyAttributes(from: Instance, to: Instance): void {
	for (const [name, value] of from.GetAttributes()) if (name.sub(1, 3) !== "RBX") to.SetAttribute(name, value);
}

/** Files bring any other container back as a Folder. */
function classOnReturn({ ClassName }: Instance): string {
	return isScriptClass(ClassName) ? ClassName : "Folder";
}

/** Tags are held as text, or the game would find the note when it looks for what is tagged. */
function noteOn(instance: Instance): Configuration | undefined {
	const note = new Instance("Configuration");
	const add = (name: string, text: string) => {
		const value = new Instance("StringValue");
		value.Name = name;
		value.Value = text;
		value.Parent = note;
	};
	// The game would take a Folder with a Model's tags for a Model.
	if (classOnReturn(instance) === instance.ClassName) {
		copyAttributes(instance, note);
		for (const tag of instance.GetTags()) add("Tag", tag);
	}
	if (hasSandboxSettings(instance)) {
		// Capabilities have no form as text that is sure to hold them all.
		const holder = new Instance("Folder");
		holder.Name = "Sandbox";
		copySandbox(instance, holder);
		holder.Parent = note;
	}
	if (!instance.Archivable) add("Unarchivable", "");
	if (instance.IsA("BaseScript") && instance.Disabled) add("Disabled", "");
	if (instance.IsA("Script") && instance.RunContext.Name !== "Legacy") add("RunContext", instance.RunContext.Name);
	return note.GetAttributes().isEmpty() && note.GetChildren().isEmpty() ? undefined : note;
}

function applyNote(note: Instance, instance: Instance): void {
	copyAttributes(note, instance);
	for (const item of note.GetChildren()) {
		if (item.Name === "Sandbox") copySandbox(item, instance);
		if (!item.IsA("StringValue")) continue;
		if (item.Name === "Tag") instance.AddTag(item.Value);
		else if (item.Name === "Unarchivable") instance.Archivable = false;
		else if (item.Name === "Disabled") (instance as Script).Disabled = true;
		else if (item.Name === "RunContext") {
			(instance as Script).RunContext = Enum.RunContext.GetEnumItems().find(({ Name }) => Name === item.Value)!;
		}
	}
}

/** A class cannot change, so a new instance takes over all that the two classes share. */
export function handOver(old: Instance, replacement: Instance): void {
	copyAttributes(old, replacement);
	for (const tag of old.GetTags()) replacement.AddTag(tag);
	if (old.IsA("BaseScript") && replacement.IsA("BaseScript")) replacement.Disabled = old.Disabled;
	replacement.Archivable = old.Archivable;
	for (const child of old.GetChildren()) child.Parent = replacement;
}

/** Takes instances out of the place and brings them back. Notes in the store outlast the closing of Studio. */
export class Removals {
	private readonly notes = new Map<string, Instance>();
	/** Oldest first, with some that have since been forgotten. */
	private order = new Array<Instance>();

	constructor(private readonly store: () => Instance) {
		for (const folder of findStores()) {
			for (const child of folder.GetChildren()) if (child.IsA("Configuration")) this.add(child);
		}
	}

	remove(instance: Instance, id: string): void {
		this.note(instance, id);
		// Unlike Destroy, this can be undone.
		instance.Parent = undefined;
		removed.set(keyOf(id, instance.ClassName), instance);
	}

	/** Also for what Studio has deleted, whose file Git may bring back. */
	note(instance: Instance, id: string): void {
		const [note, className] = [noteOn(instance), classOnReturn(instance)];
		this.forget(id, className);
		if (!note) return;
		note.Name = keyOf(id, className);
		note.Parent = this.store();
		this.add(note);
	}

	has({ id, className }: InstanceState): boolean {
		return removed.has(keyOf(id, className)) || this.notes.has(keyOf(id, className));
	}

	/**
	 * Puts into `parent` the instance that had this id and class, or a new one that is like it.
	 * It has the sandbox of what it is `replacing` before it enters the place.
	 */
	revive({ id, className, name }: InstanceState, parent: Instance, replacing?: Instance): Instance {
		const put = (instance: Instance) => {
			if (replacing) copySandbox(replacing, instance);
			if (sendableName(instance.Name) !== name) instance.Name = name;
			instance.Parent = parent;
			return instance;
		};
		const old = removed.get(keyOf(id, className));
		// An undo may have brought it back, and then it may have been filled or destroyed.
		if (old && old.Parent === undefined && old.GetChildren().isEmpty() && pcall(put, old)[0]) return old;
		const instance = new Instance(className as "Folder");
		const note = this.notes.get(keyOf(id, className));
		if (note) applyNote(note, instance);
		else this.applyOtherSandbox(id, instance);
		return put(instance);
	}

	forget(id: string, className: string): void {
		const key = keyOf(id, className);
		const note = this.notes.get(key);
		if (note) note.Parent = undefined;
		this.notes.delete(key);
		removed.delete(key);
	}

	/** A file may return under another suffix, and so as another class. */
	private applyOtherSandbox(id: string, instance: Instance): void {
		for (const className of ["Script", "LocalScript", "ModuleScript"]) {
			const holder = this.notes.get(keyOf(id, className))?.FindFirstChild("Sandbox");
			if (holder) return copySandbox(holder, instance);
		}
	}

	private add(note: Instance): void {
		// In Team Create, each person's plugin describes the same deletion.
		const double = this.notes.get(note.Name);
		if (double) double.Parent = undefined;
		this.notes.set(note.Name, note);
		if (this.order.push(note) <= 2 * MAX_NOTES) return;
		const kept = this.order.filter((other) => this.notes.get(other.Name) === other);
		while (kept.size() > MAX_NOTES) {
			const oldest = kept.shift()!;
			this.notes.delete(oldest.Name);
			oldest.Parent = undefined;
		}
		this.order = kept;
	}
}
