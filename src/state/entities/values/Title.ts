import { type Blob, blobOf } from "./Blob";
import { blobsAt, type History } from "./History";
import type { Layout } from "./Layout";

const enum Part {
	UserId = 0,
	Epoch = 8,
	Seat = 12,
	Size = 14,
}

/** Who owns an entity. It is the last blob of a state, so it arrives with the values that it belongs to. */
export interface Title {
	readonly userId: number;
	/** The number by which the owner's moves name the entity. */
	readonly seat: number;
	/** It changes with each new owner and each correction. Moves from an earlier one are ignored. */
	readonly epoch: number;
}

export function encodeTitle(title?: Title): Blob {
	const bytes = buffer.create(title !== undefined ? Part.Size : 0);
	if (title !== undefined) {
		buffer.writef64(bytes, Part.UserId, title.userId);
		buffer.writeu32(bytes, Part.Epoch, title.epoch);
		buffer.writeu16(bytes, Part.Seat, title.seat);
	}
	return blobOf({ bytes, references: {}, referenceCount: 0 });
}

/** Nil while the server has the entity. */
export function titleAt(layout: Layout, history: History, at: number): Title | undefined {
	const bytes = blobsAt(history, at)[layout.blobCount - 1].encoded.bytes;
	if (buffer.len(bytes) === 0) return undefined;
	return {
		userId: buffer.readf64(bytes, Part.UserId),
		epoch: buffer.readu32(bytes, Part.Epoch),
		seat: buffer.readu16(bytes, Part.Seat),
	};
}
