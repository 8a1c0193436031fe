import { fingerprintOf } from "../codec/schema/fingerprint";

const LONGEST_NAME = 100;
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
	const name = `Bytelane_${chosen ?? fingerprintOf(path)}`;
	// Roblox would cut a longer name short, and no client would then find it.
	return name.size() <= LONGEST_NAME ? name : `Bytelane_${fingerprintOf(name)}`;
}

/** Whether a value is one of the remotes that this copy, or one at the same place, talks through. */
export function isOwnRemote(remote: unknown): remote is Instance {
	return typeIs(remote, "Instance") && remote.Parent?.Name === folderName();
}

export interface Remotes {
	readonly folder: Instance;
	readonly reliable: RemoteEvent;
	readonly unreliable: UnreliableRemoteEvent;
	readonly invoke: RemoteFunction;
	/** The limits in force, as numbers with spaces between. */
	readonly limits: StringValue;
}

/** Gives the remotes to fire through. `audience` is how many players a call to all would reach. */
export type StandIn = (remotes: Remotes, audience: () => number) => Remotes;

export function createRemotes(limitsText: string): Remotes {
	const storage = game.GetService("ReplicatedStorage");
	// A folder that is Archivable came with the place: Bytelane 0.1 let `SavePlaceAsync` save it.
	for (const child of storage.GetChildren()) if (child.Name === folderName() && child.Archivable) child.Destroy();
	if (storage.FindFirstChild(folderName()) !== undefined) {
		error(
			`Bytelane: ReplicatedStorage.${folderName()} already exists. Another Actor, or another copy of Bytelane with ` +
				"the same full name, has started networking. Define namespaces in one of them, or rename a copy.",
			0,
		);
	}
	const folder = new Instance("Folder");
	folder.Name = folderName();
	folder.Archivable = false;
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
export function findRemotes(limitCount: number): Remotes | undefined {
	const folder = game.GetService("ReplicatedStorage").FindFirstChild(folderName());
	const reliable = folder?.FindFirstChild("Reliable") as RemoteEvent | undefined;
	const unreliable = folder?.FindFirstChild("Unreliable") as UnreliableRemoteEvent | undefined;
	const invoke = folder?.FindFirstChild("Invoke") as RemoteFunction | undefined;
	const limits = folder?.FindFirstChild("Limits") as StringValue | undefined;
	if (!folder || !reliable || !unreliable || !invoke || !limits) return undefined;
	// A saved folder, which the server has yet to replace, lists fewer limits.
	return limits.Value.split(" ").size() === limitCount ? { folder, reliable, unreliable, invoke, limits } : undefined;
}

/** Raises if other code on this client already listens to the remotes, since each would get the other's answers. */
export function claimRemotes({ folder }: Remotes): void {
	const name = `Client_${game.GetService("Players").LocalPlayer.UserId}`;
	const earlier = folder.FindFirstChild(name) as ObjectValue | undefined;
	// A copy that has been destroyed, as with a character, has lost its connections.
	if (earlier?.Value?.IsDescendantOf(game)) {
		error(
			"Bytelane: another Actor, or another copy of Bytelane with the same full name, has started networking on " +
				"this client. Define namespaces in one of them, or rename a copy.",
			0,
		);
	}
	const claim = earlier ?? new Instance("ObjectValue");
	claim.Name = name;
	claim.Value = library;
	claim.Parent = folder;
}
