//!native
//!optimize 2
import type { List } from "../../../codec/stream/lists";
import { Header, type Point } from "./Entity";
import { Note } from "./RowCache";

/** Where things are in an entity's entry. */
export const enum Entry {
	/** The last two ticks in which the entity changed. The first may be the tick under way, which is not sent yet. */
	ChangedAt = 0,
	ChangedBefore = 4,
	/** The last tick in which one of its blobs changed. */
	BlobChangedAt = 8,
	/** The offset of its newest state, as in its record. From here it is known before the record has been fetched. */
	Newest = 12,
	Size = 16,
}

/** Where things are in an entity's place. */
export const enum Place {
	/** Its position, in single precision. Without `interest`, all are at the origin. */
	X = 0,
	Y = 4,
	Z = 8,
	/** The number of the last look around by a player who has it. */
	Look = 12,
	Size = 16,
}

const FIRST_CAPACITY = 16;
const NOTES_EACH = 4;

/**
 * What every player's turn reads of every entity, side by side and by the entity's number. Spread over the records, it
 * would miss the processor's cache each time.
 */
export interface Directory {
	entries: buffer;
	places: buffer;
	/** Four runs of `capacity` notes, each of a row that was encoded in this round. */
	notes: buffer;
	/** For each run of notes, the `Note.Short` of those that have the run's key in `shortKeys`, or 0. They are read most. */
	shorts: buffer;
	readonly shortKeys: number[];
	capacity: number;
	/** From 1. */
	readonly records: List<buffer | false>;
	count: number;
	readonly unused: number[];
}

export function createDirectory(): Directory {
	const none = buffer.create(0);
	return {
		entries: none,
		places: none,
		notes: none,
		shorts: none,
		shortKeys: table.create(NOTES_EACH, 0),
		capacity: 0,
		records: {},
		count: 0,
		unused: [],
	};
}

export function numberOf(record: buffer): number {
	return buffer.readu32(record, Header.Number);
}

export function isEmpty({ count, unused }: Directory): boolean {
	return count === unused.size();
}

export function enlist(directory: Directory, record: buffer): void {
	const entityNumber = directory.unused.pop() ?? ++directory.count;
	if (entityNumber >= directory.capacity) {
		const { entries, places } = directory;
		directory.capacity = math.max(FIRST_CAPACITY, entityNumber * 2);
		directory.entries = buffer.create(directory.capacity * Entry.Size);
		directory.notes = buffer.create(directory.capacity * NOTES_EACH * Note.Size);
		directory.places = buffer.create(directory.capacity * Place.Size);
		directory.shorts = buffer.create(directory.capacity * NOTES_EACH * 4);
		buffer.copy(directory.entries, 0, entries);
		buffer.copy(directory.places, 0, places);
	}
	buffer.fill(directory.entries, entityNumber * Entry.Size, 0, Entry.Size);
	buffer.fill(directory.places, entityNumber * Place.Size, 0, Place.Size);
	buffer.writeu32(record, Header.Number, entityNumber);
	directory.records[entityNumber] = record;
}

/** The number may be used again at once, so no player's slot may still have it. */
export function delist(directory: Directory, record: buffer): void {
	directory.records[numberOf(record)] = false;
	directory.unused.push(numberOf(record));
}

export function squaredDistance({ places }: Directory, { x, y, z }: Point, entityNumber: number): number {
	const at = entityNumber * Place.Size;
	return (
		(buffer.readf32(places, at + Place.X) - x) ** 2 +
		(buffer.readf32(places, at + Place.Y) - y) ** 2 +
		(buffer.readf32(places, at + Place.Z) - z) ** 2
	);
}
