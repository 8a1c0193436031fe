import { putVarint } from "../../src/codec/stream/varint";
import type { Peer } from "../../testing";

/** The id of the first member of the first namespace. Members are numbered by section and name. */
export const FIRST_ID = 2;

/** Bytelane's remotes as a peer sees them, to be fired without the library. */
export function remotesOf(peer: Peer) {
	const folder = peer
		.find("ReplicatedStorage")
		.GetChildren()
		.find((child) => child.Name.sub(1, 9) === "Bytelane_")!;
	return {
		folder,
		reliable: folder.FindFirstChild("Reliable") as RemoteEvent,
		unreliable: folder.FindFirstChild("Unreliable") as RemoteEvent,
		invoke: folder.FindFirstChild("Invoke") as RemoteFunction,
	};
}

export function varint(value: number): string {
	const bytes = buffer.create(8);
	return buffer.readstring(bytes, 0, putVarint(bytes, 0, value));
}

/** A batch of entries, each an id, its bytes and, if it counts them, how many references it takes. */
export function batchOf(...entries: Array<[id: number, bytes: string, references?: number]>): buffer {
	const written = entries.map(([id, bytes, references]) => {
		const rest = references === undefined ? bytes : varint(references) + bytes;
		return varint(id * 2 + (references === undefined ? 0 : 1)) + varint(rest.size()) + rest;
	});
	return buffer.fromstring(written.join(""));
}
