import { checkDataStoreConditions } from "../options";
import { createFaults } from "../createFaults";
import { Backend, DEFAULT_SCOPE } from "./Backend";
import { copyStored, REMOVAL, toContent } from "./content";
import type { DataStores, StoredVersion } from "./types";

/** The public face of a Backend. */
export function createDataStores(backend: Backend): DataStores {
	const find = (store: unknown, key: unknown, scope: unknown = DEFAULT_SCOPE) => {
		if (!typeIs(store, "string") || !(typeIs(key, "string") || typeIs(key, "number")) || !typeIs(scope, "string")) {
			error(`Expected a store's name, a key and perhaps a scope, got ${store}, ${key} and ${scope}`, 0);
		}
		return backend.key(store, scope, tostring(key));
	};
	return {
		...createFaults(backend, checkDataStoreConditions),
		counts: backend.counts,
		read: <T>(store: string, key: string, scope?: string) => copyStored(find(store, key, scope).last()?.value) as T,
		write: (store, key, value, scope) => {
			const content = value === undefined ? REMOVAL : toContent(backend.conditions.unsupported, value);
			find(store, key, scope).add(content, backend.clock.now);
		},
		history: <T>(store: string, key: string, scope?: string) =>
			find(store, key, scope).versions.map(
				({ value, userIds, metadata, jobId, time: moment }) =>
					copyStored({ value, userIds, metadata, jobId, time: moment }) as StoredVersion<T>,
			),
	};
}
