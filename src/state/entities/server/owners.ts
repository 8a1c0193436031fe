import { blobsAt, newestIn } from "../values/History";
import type { Entity } from "./Entity";
import { Referee } from "./Referee";
import { stampNow, stampWrite, type Store, unseat } from "./Store";
import { commit, loadDraft, withNewTitle } from "./writeEntity";

/** Tells clients of an entity's owner anew. The owner starts again from the server's value, and earlier moves are ignored. */
export function renewTitle(store: Store, entity: Entity): void {
	const old = blobsAt(entity, newestIn(entity.record));
	loadDraft(store, entity.record);
	commit(store, entity.record, withNewTitle(store, entity, old), old, stampWrite(store));
}

export function setOwner(store: Store, entity: Entity, player: Player | undefined): void {
	if (entity.owner?.player === player) return;
	unseat(store, entity);
	if (player !== undefined) {
		const seats = store.seats.get(player) ?? new Map<number, Entity>();
		let seat = 0;
		while (seats.has(seat)) seat += 1;
		seats.set(seat, entity);
		store.seats.set(player, seats);
		entity.owner = { player, seat, epoch: 0, referee: new Referee(stampNow(store)) };
	}
	renewTitle(store, entity);
	// An owner has their entity at any distance.
	store.hooks.reconsider(entity.record);
}

export function releaseAll(store: Store, player: Player): void {
	for (const [, entity] of [...(store.seats.get(player) ?? new Map<number, Entity>())])
		setOwner(store, entity, undefined);
	store.seats.delete(player);
}
