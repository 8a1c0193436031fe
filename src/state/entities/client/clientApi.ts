import { refuseColon } from "../refuseColon";
import { warnOfSurplus } from "../surplus";
import type { EntitiesApi, EntityId } from "../types";
import { newestValue, valueAt } from "../values/readValue";
import type { EntityClient } from "./EntityClient";

type ClientApi = Pick<EntitiesApi, "get" | "ids" | "onAdded" | "onChanged" | "onRemoved" | "sample" | "viewTime">;

export function clientApi({ replica, events, clock }: EntityClient): ClientApi {
	const { layout, present, timeline } = replica;
	const find = (id: EntityId) => present.get(id) ?? refuseColon(layout.name, id);
	return {
		...events.api(),
		get: (id, surplus?: unknown, list?: unknown) => {
			const history = find(id);
			if (surplus !== undefined) warnOfSurplus(layout.name, "get", list);
			return newestValue(layout, history);
		},
		ids: () => [...present].map(([id]) => id),
		sample: (id, surplus?: unknown, list?: unknown) => {
			const history = find(id);
			if (surplus !== undefined) warnOfSurplus(layout.name, "sample", list);
			return history !== undefined ? valueAt(layout, history, timeline, clock.now()) : undefined;
		},
		viewTime: () => clock.now(),
	};
}
