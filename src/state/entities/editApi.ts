import { EntityEvents } from "./client/EntityEvents";
import { serverApi } from "./server/serverApi";
import { createStore } from "./server/Store";
import { findEntity } from "./server/writeEntity";
import type { EntitiesApi, EntityId } from "./types";
import { type History, newestIn } from "./values/History";
import { findField, type Layout } from "./values/Layout";
import { readField } from "./values/readValue";
import { serverTime } from "./values/Timeline";

/** With no players and no network, a story can still set entities and see them, at once. */
export function editApi(layout: Layout): EntitiesApi {
	const doNothing = (): void => {};
	const store = createStore(layout, { reconsider: doNothing, remove: doNothing });
	const api = serverApi(store, doNothing);
	const present = new Map<EntityId, History>();
	const events = new EntityEvents(layout);
	const announcing =
		(write: Callback) =>
		(id: EntityId, ...rest: unknown[]): void => {
			const [isNew, changesBefore] = [!present.has(id), store.changes];
			write(id, ...rest);
			if (store.changes === changesBefore) return;
			const entity = findEntity(store, id)!;
			present.set(id, entity);
			events.note(isNew ? "added" : "changed", entity);
			if (isNew) events.note("appeared", entity);
			events.announcePending();
		};
	const sample = (id: EntityId, key?: unknown): unknown => {
		if (!typeIs(key, "string")) return api.get(id);
		const [field, entity] = [findField(layout, key), present.get(id)];
		return entity && readField(layout, entity, newestIn(entity.record), field);
	};
	return {
		...api,
		set: announcing(api.set),
		update: announcing(api.update),
		teleport: announcing(api.teleport),
		remove: (id) => {
			const entity = present.get(id);
			api.remove(id);
			present.delete(id);
			if (entity === undefined) return;
			events.note("removed", entity);
			events.note("vanished", entity);
			events.announcePending();
		},
		setFocus: doNothing,
		setAudience: doNothing,
		setOwner: doNothing,
		onAdded: events.methodFor("added", present),
		onChanged: events.methodFor("changed"),
		onRemoved: events.methodFor("removed"),
		onAppeared: events.methodFor("appeared", present),
		onVanished: events.methodFor("vanished"),
		onOwnerChanged: events.methodFor("ownerChanged"),
		onCorrected: events.methodFor("corrected"),
		sample: sample as EntitiesApi["sample"],
		viewTime: serverTime,
	};
}
