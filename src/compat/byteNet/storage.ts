import { runInThread } from "../../scheduling/runInThread";
import { currentSide } from "../../transport";

// ByteNet's server lists each namespace as a StringValue in this folder, and games wait for it on the client.
const FOLDER_NAME = "BytenetStorage";

/** The text for each of our namespaces, by its value's name. */
const listings = new Map<string, string>();
/** For each folder of that name, the values that we put in it. */
const folders = new Map<Instance, Map<string, StringValue>>();
let ownFolder: Folder | undefined;

function create<Class extends "Folder" | "StringValue">(className: Class, name: string): CreatableInstances[Class] {
	const instance = new Instance(className);
	instance.Name = name;
	// A saved copy would let the next server's clients go on too early.
	instance.Archivable = false;
	return instance;
}

function foreignValue(folder: Instance, name: string): StringValue | undefined {
	const own = folders.get(folder)?.get(name);
	return folder.GetChildren().find((child): child is StringValue => {
		return child !== own && child.Name === name && child.IsA("StringValue");
	});
}

/**
 * A real ByteNet always makes a folder of its own, and a client takes whichever it finds first. So every folder lists
 * our namespaces, and ours also mirrors the real one's, whose clients read their ids from the text.
 */
function update(name: string): void {
	let foreignText: string | undefined;
	for (const [folder] of folders) foreignText ??= foreignValue(folder, name)?.Value;
	for (const [folder, values] of folders) {
		const text = (folder === ownFolder ? foreignText : undefined) ?? listings.get(name);
		const existing = values.get(name);
		if (foreignValue(folder, name) !== undefined) {
			values.delete(name);
			existing?.Destroy();
		} else if (text !== undefined && text !== "") {
			const value = existing ?? create("StringValue", name);
			values.set(name, value);
			value.Value = text;
			value.Parent = folder;
		}
	}
}

function follow(folder: Instance): void {
	if (folder.Name !== FOLDER_NAME || folders.has(folder)) return;
	const values = new Map<string, StringValue>();
	folders.set(folder, values);
	const followValue = (child: Instance): void => {
		if (!child.IsA("StringValue") || values.get(child.Name) === child) return;
		child.GetPropertyChangedSignal("Value").Connect(() => update(child.Name));
		update(child.Name);
	};
	folder.ChildAdded.Connect(followValue);
	folder.GetChildren().forEach(followValue);
	for (const [name] of listings) update(name);
}

/** Makes the folder on the server, as requiring ByteNet did, unless there is one. */
export function openStorage(): void {
	if (currentSide() !== "server") return;
	const storage = game.GetService("ReplicatedStorage");
	if (storage.FindFirstChild(FOLDER_NAME) === undefined) {
		ownFolder = create("Folder", FOLDER_NAME);
		ownFolder.Parent = storage;
	}
	// On a thread that no script owns, so that the connections outlive the script that first required ByteNet.
	runInThread(() => {
		storage.ChildAdded.Connect(follow);
		storage.GetChildren().forEach(follow);
	});
}

/** Lets clients that wait for a namespace go on. */
export function listNamespace(namespaceName: string): void {
	if (currentSide() !== "server") return;
	// A name holds 100 characters, so the value goes by what Roblox makes of this one. If Roblox refuses it, no client
	// can be waiting for it.
	const [isNamed, name] = pcall(() => create("StringValue", namespaceName).Name);
	if (!isNamed) return;
	// JSON in ByteNet's shape, for games that check that it decodes. It has no ids to give.
	listings.set(name, '{"packets":{},"queries":{},"structs":[]}');
	update(name);
}
