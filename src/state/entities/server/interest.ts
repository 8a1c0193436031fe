//!native
//!optimize 2
import type { Interest } from "../Settings";
import { numberOf, Place, squaredDistance } from "./Directory";
import type { Audience, Entity, Point } from "./Entity";
import { sharedFocusOf } from "./focus";
import { cellAlong, cellKey, type Grid } from "./Grid";
import { addToHeap, createHeap } from "./ranking";
import type { Round } from "./Round";
import { stampNow, stampWrite } from "./Store";
import { Slot, vacateSlot, type Viewer } from "./Viewer";

/** An entity leaves this much further out than it came, so that one at the edge does not come and go. */
const LEAVING_REACH = 1.1;
// A look around that takes many checks is spread over rounds, up to a limit, unless the focus has gone far.
const CHECKS_PER_ROUND = 50;
const LONGEST_WAIT_SECONDS = 0.3;
const FAR = 1 / 20;
// At the focus an entity is sent eleven times as often as at the radius, and no more, so that none starves.
const NEAREST = 0.1;
// An addition at the radius lets those at the focus go first for this long.
const YIELDING_SECONDS = 2;
const SPARE_PLACES = 64;

function hides(audience: Audience | false, { player }: Viewer): boolean {
	return audience && audience.players.has(player) !== audience.isOnly;
}

/** Whether an entity that may have been shown since was hidden when it had the value that this round sends. */
export function wasHidden({ store }: Round, viewer: Viewer, record: buffer): boolean {
	return hides(store.formerAudiences.get(record) ?? false, viewer);
}

/** Whether a player may have an entity, out to `reach` times the radius. */
export function isWanted({ store }: Round, viewer: Viewer, record: buffer, reach: number): boolean {
	const entity = store.entities.get(record);
	if (entity === undefined || hides(entity.audience, viewer)) return false;
	const interest = store.layout.interest;
	if (interest === undefined || entity.owner?.player === viewer.player) return true;
	return squaredDistance(store.directory, viewer, numberOf(record)) <= (interest.radius * reach) ** 2;
}

/** Whether a player could keep an entity that is at a place. */
export function isWithinReach({ isFlat, radius }: Interest, { x, y, z }: Point, place: Vector3): boolean {
	const [up, south] = isFlat ? [0, place.Y - z] : [place.Y - y, place.Z - z];
	return (place.X - x) ** 2 + up ** 2 + south ** 2 <= (radius * LEAVING_REACH) ** 2;
}

/** How little a player needs an entity: from a tenth at their focus to one more at the radius. */
export function remotenessOf({ store }: Round, viewer: Viewer, entityNumber: number): number {
	if (store.grid === false) return NEAREST;
	const distance = math.sqrt(squaredDistance(store.directory, viewer, entityNumber)) / store.layout.interest!.radius;
	return NEAREST + (distance < 1 ? distance : 1);
}

function joinLine(round: Round, viewer: Viewer, record: buffer, since: number): void {
	const yielding = remotenessOf(round, viewer, numberOf(record)) * YIELDING_SECONDS * round.store.layout.rate;
	addToHeap(viewer.line, record, -since - yielding);
}

/** Has an entity wait to go reliably. Its place in the line is settled now, so that no turn ranks all who wait. */
export function lineUp(round: Round, viewer: Viewer, record: buffer, since: number): void {
	if (viewer.waiting.has(record)) return;
	// While nothing can be sent, entities that came and went would pile up.
	if (viewer.line.count + viewer.parcelLine.count > round.store.directory.count * 2 + SPARE_PLACES) {
		[viewer.line, viewer.parcelLine] = [createHeap(), createHeap()];
		for (const [other, otherSince] of viewer.waiting) joinLine(round, viewer, other, otherSince);
	}
	viewer.waiting.set(record, since);
	joinLine(round, viewer, record, since);
}

/**
 * Has a player's next turn look at an entity, and send it no sooner than in the round after `since`. What happens to it
 * until then, in this frame above all, still counts.
 */
export function reconsider(round: Round, viewer: Viewer, record: buffer, since = round.number - 1): void {
	if (viewer.slotOf.has(record)) viewer.doubts.add(record);
	else if (!isWanted(round, viewer, record, 1)) viewer.waiting.delete(record);
	else lineUp(round, viewer, record, since);
}

function moveFocus(viewer: Viewer, { isFlat }: Interest, { x, y, z }: Point): void {
	[viewer.x, viewer.y, viewer.z] = [x, isFlat ? 0 : y, z];
}

// Unlike `squaredDistance`, which is in another module, this is inlined into the loops.
function isWithin(places: buffer, at: number, x: number, y: number, z: number, radius: number): boolean {
	const [east, up] = [buffer.readf32(places, at + Place.X) - x, buffer.readf32(places, at + Place.Y) - y];
	return east * east + up * up + (buffer.readf32(places, at + Place.Z) - z) ** 2 <= radius * radius;
}

/** Returns how many entities it checked. */
function lookAround(round: Round, viewer: Viewer, grid: Grid, radius: number): number {
	const { x, y, z, slots } = viewer;
	const { places, records } = grid.directory;
	grid.looks = (grid.looks % 2 ** 31) + 1;
	const look = grid.looks;
	for (const slot of $range(1, viewer.slotCount)) {
		const entityNumber = buffer.readu32(slots, slot * Slot.Size + Slot.Number);
		if (entityNumber === 0) continue;
		const at = entityNumber * Place.Size;
		if (isWithin(places, at, x, y, z, radius * LEAVING_REACH)) {
			buffer.writeu32(places, at + Place.Look, look);
		} else if (round.store.entities.get(records[entityNumber] as buffer)!.owner?.player !== viewer.player) {
			vacateSlot(viewer, slot, records[entityNumber] as buffer, stampNow(round.store));
		}
	}
	if (viewer.lookedAt < 0)
		round.store.seats.get(viewer.player)?.forEach(({ record }) => reconsider(round, viewer, record));
	if (x !== x || z !== z) return 0;
	let checks = 0;
	for (const column of $range(cellAlong(grid, x - radius), cellAlong(grid, x + radius))) {
		for (const row of $range(cellAlong(grid, z - radius), cellAlong(grid, z + radius))) {
			const cell = grid.cells.get(cellKey(column, row));
			if (cell === undefined) continue;
			checks += cell.size();
			for (const entityNumber of cell) {
				const at = entityNumber * Place.Size;
				if (buffer.readu32(places, at + Place.Look) === look) continue;
				if (isWithin(places, at, x, y, z, radius)) reconsider(round, viewer, records[entityNumber] as buffer);
			}
		}
	}
	return checks;
}

function squaredMove({ x, y, z, lookedFrom }: Viewer): number {
	return (x - lookedFrom.x) ** 2 + (y - lookedFrom.y) ** 2 + (z - lookedFrom.z) ** 2;
}

/** Whether the focus or an entity has moved since the player last looked around. */
export function mustLookAgain({ store, tick }: Round, viewer: Viewer): boolean {
	return store.grid !== false && (tick !== viewer.lookedAt || squaredMove(viewer) > 0);
}

function followFocus(round: Round, viewer: Viewer, grid: Grid, { radius }: Interest): void {
	const lookedFrom = viewer.lookedFrom;
	const isDue = round.number >= viewer.nextLook && mustLookAgain(round, viewer);
	if (!isDue && squaredMove(viewer) <= (radius * FAR) ** 2) return;
	const rounds = lookAround(round, viewer, grid, radius) / CHECKS_PER_ROUND;
	const wait = math.max(1, math.ceil(math.min(rounds, LONGEST_WAIT_SECONDS * round.store.layout.rate)));
	// Players who joined together must not keep looking around together.
	viewer.nextLook = round.number + wait - ((round.number + viewer.player.UserId) % wait);
	viewer.lookedAt = round.tick;
	[lookedFrom.x, lookedFrom.y, lookedFrom.z] = [viewer.x, viewer.y, viewer.z];
}

export function mayKeep(round: Round, viewer: Viewer, record: buffer): boolean {
	return isWanted(round, viewer, record, LEAVING_REACH) && !wasHidden(round, viewer, record);
}

/** Takes an entity that is about to be removed from a player. They get its last value only if they may see that. */
export function seeOff(round: Round, viewer: Viewer, entity: Entity): void {
	const record = entity.record;
	const slot = viewer.slotOf.get(record);
	viewer.waiting.delete(record);
	if (slot === undefined) return;
	vacateSlot(viewer, slot, record, stampWrite(round.store), mayKeep(round, viewer, record) ? entity : undefined);
}

function settleDoubts(round: Round, viewer: Viewer): void {
	const doubts = viewer.doubts;
	viewer.doubts = new Set();
	for (const record of doubts) {
		const slot = viewer.slotOf.get(record);
		if (slot === undefined || mayKeep(round, viewer, record)) continue;
		vacateSlot(viewer, slot, record, stampNow(round.store));
		reconsider(round, viewer, record);
	}
}

/** Takes from a player the entities that they may no longer have, and lines up those that they lack. */
export function updateInterest(round: Round, viewer: Viewer, focus: Point | undefined): void {
	const { grid, layout, entities } = round.store;
	if (grid !== false) moveFocus(viewer, layout.interest!, focus ?? sharedFocusOf(viewer.player));
	if (!viewer.doubts.isEmpty()) settleDoubts(round, viewer);
	if (grid !== false) {
		followFocus(round, viewer, grid, layout.interest!);
	} else if (viewer.lookedAt < 0) {
		viewer.lookedAt = round.tick;
		for (const [record] of entities) reconsider(round, viewer, record);
	}
	const parcel = viewer.parcel;
	if (parcel === undefined || mayKeep(round, viewer, parcel.record)) return;
	viewer.parcel = undefined;
	if (parcel.isNew) viewer.freeSlots.push(parcel.slot);
	viewer.waiting.delete(parcel.record);
	reconsider(round, viewer, parcel.record);
}
