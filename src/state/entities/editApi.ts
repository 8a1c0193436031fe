import { EntityEvents } from "./client/EntityEvents";
import { serverApi } from "./server/serverApi";
import { createStore } from "./server/Store";
import { findEntity } from "./server/writeEntity";
import type { EntitiesApi, EntityId } from "./types";
import type { History } from "./values/History";
import type { Layout } from "./values/Layout";
import { serverTime } from "./values/Timeline";

/** With no players and no network, a story can still set entities and see them, at once. */
export function editApi(layout: Layout): EntitiesApi {
	const store = createStore(layout, () => {});
	const api = serverApi(store, () => {});
	const present = new Map<EntityId, History>();
	const events = new EntityEvents(layout, present);
	const announcing =
		(write: (id: EntityId, value: object) => void) =>
		(id: EntityId, value: object): void => {
			const [isNew, changesBefore] = [!present.has(id), store.changes];
			write(id, value);
			if (store.changes === changesBefore) return;
			present.set(id, findEntity(store, id)!);
			events.announce([[isNew ? "added" : "changed", present.get(id)!]]);
		};
	return {
		...api,
		...events.api(),
		set: announcing(api.set),
		update: announcing(api.update),
		teleport: announcing(api.teleport),
		remove: (id) => {
			const entity = present.get(id);
			api.remove(id);
			present.delete(id);
			if (entity !== undefined) events.announce([["removed", entity]]);
		},
		setFocus: () => {},
		setAudience: () => {},
		sample: api.get,
		viewTime: serverTime,
	};
}
