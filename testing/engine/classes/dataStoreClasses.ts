import { DEFAULT_SCOPE, RequestKind } from "../dataStores/Backend";
import { copyStored } from "../dataStores/content";
import { expectName, Store } from "../dataStores/Store";
import type { StoredKey, Version } from "../dataStores/StoredKey";
import { expectType } from "../datatypes/createValue";
import type { ClassDefinition, ClassDefinitions } from "../instances/ClassTable";
import { nodeOf } from "../instances/proxy";
import { spread } from "../runtime/varargs";
import { machineOf } from "../Simulation";

const DEFAULT_PAGE_SIZE = 50;

/** The budgets behind each `Enum.DataStoreRequestType`. The rest belong to what is not simulated, and have none. */
const BUDGETS: Record<string, ReadonlyArray<RequestKind> | undefined> = {
	GetAsync: ["read"],
	GetVersionAsync: ["read"],
	StandardRead: ["read"],
	SetIncrementAsync: ["write", "remove"],
	StandardWrite: ["write"],
	StandardRemove: ["remove"],
	UpdateAsync: ["read", "write"],
	ListAsync: ["list"],
	StandardList: ["list"],
};

/** A listing, and the page of it that a script has. */
interface Listing {
	readonly items: ReadonlyArray<Instance>;
	readonly pageSize: number;
	/** Makes the request that turning a page costs. */
	readonly fetch: () => void;
	start: number;
}

const stateOf = <T>(instance: Instance) => nodeOf(instance).state as T;
const storeOf = (instance: Instance) => stateOf<Store>(instance);
const keyName = (key: unknown) => expectName(key, "Key");
const metadataIn = (options?: Instance) => options && stateOf<object | undefined>(options);
const budgetsOf = (requestType: EnumItem) =>
	BUDGETS[expectType(requestType, "Enum.DataStoreRequestType", "requestType").Name] ?? [];

/** Makes an Instance that only the engine can, on the same peer as another. */
function create(beside: Instance, className: string, properties: object, state?: object): Instance {
	const node = machineOf(beside).createNode(className);
	for (const [property, value] of pairs(properties)) node.store(property as string, value);
	node.state = state;
	return node.instance();
}

function serverOf(service: Instance) {
	const machine = machineOf(service);
	return machine.role.isServer ? machine.simulation : error("DataStore can't be accessed from client", 0);
}

function getDataStore(
	service: Instance,
	givenName: unknown,
	givenScope?: unknown,
	options?: DataStoreOptions,
): Instance {
	const simulation = serverOf(service);
	const [name, scope] = [expectName(givenName, "DataStore"), expectName(givenScope ?? DEFAULT_SCOPE, "Scope")];
	if (options?.AllScopes) error("DataStoreOptions.AllScopes is not simulated", 0);
	const opened = (nodeOf(service).state ??= {}) as Record<string, Instance | undefined>;
	const id = `${name.size()} ${name}${scope}`;
	if (opened[id] !== undefined) return opened[id];

	const owner = {
		backend: simulation.universe.backend,
		budgets: simulation.budgets,
		scheduler: simulation.server.scheduler,
		jobId: simulation.jobId,
		expectAccess: () => {
			if (simulation.studio && !simulation.options.studioAccess) {
				error("403: Can't write to DataStore from Studio because API access is not enabled.", 0);
			}
			if (simulation.status === "closed") {
				error("401: Request failed. DataModel is inaccessible while the experience is shutting down.", 0);
			}
		},
		createKeyInfo: (version: Version) => {
			const properties = {
				CreatedTime: version.createdTime,
				UpdatedTime: version.updatedTime,
				Version: version.id,
			};
			return create(service, "DataStoreKeyInfo", properties, version);
		},
	};
	const store = create(service, "DataStore", {}, new Store(owner, name, scope));
	store.Name = name;
	return (opened[id] = store);
}

/** Pages show the store as it was at the first request. */
function createPages(
	store: Instance,
	className: string,
	{ method, key, pageSize = 0 }: { method: string; key?: string; pageSize?: number },
	find: (keys: ReadonlyMap<string, StoredKey>) => Array<Instance>,
): Instance {
	const listing: Listing = {
		items: storeOf(store).list(method, key, find),
		pageSize: pageSize > 0 ? pageSize : DEFAULT_PAGE_SIZE,
		fetch: () => storeOf(store).list(method, key, () => {}),
		start: 0,
	};
	return create(store, className, {}, listing);
}

function listKeys(store: Instance, prefix = "", pageSize?: number, cursor = "", excludeDeleted = false): Instance {
	if (cursor !== "") error("ListKeysAsync's cursor is not simulated", 0);
	return createPages(store, "DataStoreKeyPages", { method: "ListKeysAsync", pageSize }, (keys) => {
		const names = new Array<string>();
		for (const [name, stored] of keys) {
			const exists = (excludeDeleted ? stored.last()?.value : stored.last()) !== undefined;
			if (exists && name.sub(1, prefix.size()) === prefix) names.push(name);
		}
		return names.sort().map((KeyName) => create(store, "DataStoreKey", { KeyName }));
	});
}

function listVersions(
	store: Instance,
	given: unknown,
	order?: EnumItem,
	from = 0,
	to = 0,
	pageSize?: number,
): Instance {
	const key = keyName(given);
	return createPages(store, "DataStoreVersionPages", { method: "ListVersionsAsync", key, pageSize }, (keys) => {
		const items = new Array<Instance>();
		for (const { id, value, updatedTime } of keys.get(key)!.versions) {
			if (updatedTime < from || (to > 0 && updatedTime > to)) continue;
			const properties = { Version: id, CreatedTime: updatedTime, IsDeleted: value === undefined };
			items.insert(
				order?.Name === "Descending" ? 0 : items.size(),
				create(store, "DataStoreObjectVersionInfo", properties),
			);
		}
		return items;
	});
}

function isFinished(pages: Instance): boolean {
	const { items, start, pageSize } = stateOf<Listing>(pages);
	return start + pageSize >= items.size();
}

const pagesClass: ClassDefinition = {
	getters: { IsFinished: isFinished },
	methods: {
		GetCurrentPage: (pages: Instance) => {
			const { items, start, pageSize } = stateOf<Listing>(pages);
			return items.filter((_, index) => index >= start && index < start + pageSize);
		},
		AdvanceToNextPageAsync: (pages: Instance) => {
			if (isFinished(pages)) error("No pages to advance to", 0);
			const listing = stateOf<Listing>(pages);
			listing.fetch();
			listing.start += listing.pageSize;
		},
	},
};

const metadataOptions: ClassDefinition = {
	methods: {
		GetMetadata: (options: Instance) => copyStored(metadataIn(options) ?? {}),
		SetMetadata: (options: Instance, metadata: object) => {
			nodeOf(options).state = copyStored(expectType(metadata, "table", "SetMetadata"));
		},
	},
};

export const dataStoreClasses: ClassDefinitions = {
	DataStoreService: {
		methods: {
			GetDataStore: getDataStore,
			GetGlobalDataStore: (service: Instance) => getDataStore(service, "global", "u"),
			GetRequestBudgetForRequestType: (service: Instance, requestType: EnumItem) => {
				const [{ budgets }, kinds] = [serverOf(service), budgetsOf(requestType)];
				return kinds.isEmpty() ? 0 : math.min(...kinds.map((kind) => budgets.left(kind)));
			},
			SetRateLimitForRequestType: (service: Instance, requestType: EnumItem, base: number, perPlayer: number) => {
				const kinds = budgetsOf(requestType);
				if (["UpdateAsync", "OnUpdate"].includes(requestType.Name))
					error(`${requestType} cannot be configured`, 0);
				for (const limit of [base, perPlayer]) expectType(limit, "number", "SetRateLimitForRequestType");
				for (const kind of kinds) serverOf(service).budgets.setRate(kind, base, perPlayer);
			},
		},
	},
	DataStore: {
		methods: {
			GetAsync: (store: Instance, key: unknown, options?: DataStoreGetOptions) =>
				spread(storeOf(store).get(keyName(key), options?.UseCache !== false)),
			SetAsync: (store: Instance, key: unknown, value: unknown, userIds?: unknown, options?: Instance) =>
				storeOf(store).set(keyName(key), value, userIds, metadataIn(options)),
			UpdateAsync: (store: Instance, key: unknown, transform: unknown) =>
				spread(storeOf(store).update(keyName(key), transform)),
			IncrementAsync: (
				store: Instance,
				key: unknown,
				delta: unknown = 1,
				userIds?: unknown,
				options?: Instance,
			) => spread(storeOf(store).increment(keyName(key), delta, userIds, metadataIn(options))),
			RemoveAsync: (store: Instance, key: unknown) => spread(storeOf(store).remove(keyName(key))),
			GetVersionAsync: (store: Instance, key: unknown, wanted: string) =>
				spread(storeOf(store).getVersion("GetVersionAsync", keyName(key), ({ id }) => id === wanted)),
			GetVersionAtTimeAsync: (store: Instance, key: unknown, moment: number) => {
				expectType(moment, "number", "GetVersionAtTimeAsync");
				const isOldEnough = ({ updatedTime }: Version) => updatedTime <= moment;
				return spread(storeOf(store).getVersion("GetVersionAtTimeAsync", keyName(key), isOldEnough));
			},
			ListKeysAsync: listKeys,
			ListVersionsAsync: listVersions,
		},
	},
	DataStoreKeyInfo: {
		methods: {
			GetUserIds: (info: Instance) => copyStored(stateOf<Version>(info).userIds),
			GetMetadata: (info: Instance) => copyStored(stateOf<Version>(info).metadata),
		},
	},
	DataStoreKeyPages: pagesClass,
	DataStoreVersionPages: pagesClass,
	DataStoreGetOptions: { getters: { UseCache: (options) => nodeOf(options).get("UseCache") ?? true } },
	// Roblox documents that this has no effect.
	DataStoreOptions: { methods: { SetExperimentalFeatures: () => {} } },
	DataStoreSetOptions: metadataOptions,
	DataStoreIncrementOptions: metadataOptions,
};
