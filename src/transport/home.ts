import { fingerprintOf } from "../codec/schema/fingerprint";

const library = script.Parent!.Parent!;

/** An attribute of the module that users require: the library itself or, in the drop-in, the typed entry above it. */
export function moduleAttribute(name: string): unknown {
	const entry = library.Parent;
	return library.GetAttribute(name) ?? (entry?.IsA("ModuleScript") ? entry.GetAttribute(name) : undefined);
}

/** The folder in ReplicatedStorage for this copy's remotes. Copies are told apart by where they sit. */
function folderName(): string {
	const chosen = moduleAttribute("TRANSPORT_NAME");
	// StarterPlayerScripts on the server is PlayerScripts on the client.
	const [path] = library.GetFullName().gsub("^.*PlayerScripts%.", "");
	return `Bytelane_${chosen ?? fingerprintOf(path)}`;
}

export interface Remotes {
	readonly folder: Instance;
	readonly reliable: RemoteEvent;
	readonly unreliable: UnreliableRemoteEvent;
	readonly invoke: RemoteFunction;
	/** The limits in force, as numbers with spaces between. */
	readonly limits: StringValue;
}

export function createRemotes(limitsText: string): Remotes {
	const storage = game.GetService("ReplicatedStorage");
	if (storage.FindFirstChild(folderName()) !== undefined) {
		error(
			`Bytelane: ReplicatedStorage.${folderName()} already exists. Another Actor, or another copy of Bytelane with ` +
				"the same full name, has started networking. Define namespaces in one of them, or rename a copy.",
			0,
		);
	}
	const folder = new Instance("Folder");
	folder.Name = folderName();
	const add = <T extends Instance>(child: T, name: string): T => {
		child.Name = name;
		child.Parent = folder;
		return child;
	};
	const remotes: Remotes = {
		folder,
		reliable: add(new Instance("RemoteEvent"), "Reliable"),
		unreliable: add(new Instance("UnreliableRemoteEvent"), "Unreliable"),
		invoke: add(new Instance("RemoteFunction"), "Invoke"),
		limits: add(new Instance("StringValue"), "Limits"),
	};
	remotes.limits.Value = limitsText;
	folder.Parent = storage;
	return remotes;
}

/** The server's remotes, once all of them have replicated. */
export function findRemotes(): Remotes | undefined {
	const folder = game.GetService("ReplicatedStorage").FindFirstChild(folderName());
	const reliable = folder?.FindFirstChild("Reliable") as RemoteEvent | undefined;
	const unreliable = folder?.FindFirstChild("Unreliable") as UnreliableRemoteEvent | undefined;
	const invoke = folder?.FindFirstChild("Invoke") as RemoteFunction | undefined;
	const limits = folder?.FindFirstChild("Limits") as StringValue | undefined;
	if (!folder || !reliable || !unreliable || !invoke || !limits || limits.Value === "") return undefined;
	return { folder, reliable, unreliable, invoke, limits };
}
