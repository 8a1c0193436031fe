import { Failure, resumeThread, rethrow } from "../runtime/threads";
import { Args, pack, rest } from "../runtime/varargs";
import { Call, Caller } from "./Call";
import { Content, copyStored, REMOVAL, toContent } from "./content";
import type { StoredKey, Version } from "./StoredKey";

const CACHE_SECONDS = 4;
const MAX_NAME = 50;

/** What a Store needs of its server. */
export interface StoreOwner extends Caller {
	readonly jobId: string;
	/** Raises unless the server may reach DataStores now. */
	readonly expectAccess: () => void;
	readonly createKeyInfo: (version: Version) => Instance;
}

/** Checks the name of a store, a scope or a key. */
export function expectName(given: unknown, what: string): string {
	const name = typeIs(given, "number") ? tostring(given) : given;
	if (!typeIs(name, "string")) error(`${what} name must be a string, got ${typeOf(given)}`, 0);
	if (name === "") error(`101: ${what} name can't be empty.`, 0);
	return name.size() <= MAX_NAME ? name : error(`102: ${what} name exceeds the ${MAX_NAME} character limit.`, 0);
}

/** One server's object for one name and scope, with its read cache. */
export class Store {
	private readonly cache = new Map<string, { readonly version?: Version; readonly expires: number }>();

	constructor(
		private readonly owner: StoreOwner,
		private readonly name: string,
		private readonly scope: string,
	) {}

	get(key: string, useCache: boolean): Args {
		this.owner.expectAccess();
		const cached = useCache ? this.cache.get(key) : undefined;
		if (cached && !this.owner.backend.clock.hasReached(cached.expires)) {
			this.owner.scheduler.sleep(0);
			return this.valueAndInfo(cached.version);
		}
		const call = this.begin("GetAsync", key);
		const version = call.read((stored) => stored.last());
		return this.valueAndInfo(this.finish(call, key, version));
	}

	getVersion(method: string, key: string, isWanted: (version: Version) => boolean): Args {
		const call = this.begin(method, key);
		const version = call.read((stored) => stored.versions.filter(isWanted).pop());
		call.finish();
		return this.valueAndInfo(version);
	}

	/** Gives the new version's name. */
	set(key: string, value: unknown, userIds: unknown, metadata: unknown): string {
		if (value === undefined) error("Argument 2 missing or nil", 0);
		const content = this.toContent(value, userIds, metadata);
		const call = this.begin("SetAsync", key);
		const version = call.write("write", () => content);
		return this.finish(call, key, version)!.id;
	}

	increment(key: string, delta: unknown, userIds: unknown, metadata: unknown): Args {
		const expectInteger = (value: unknown) =>
			typeIs(value, "number") && value % 1 === 0
				? value
				: error(`103: IncrementAsync takes integers, got ${value}`, 0);
		const content = this.toContent(expectInteger(delta), userIds, metadata);
		const call = this.begin("IncrementAsync", key);
		const version = call.write("write", (last) => ({
			...content,
			value: expectInteger(last?.value ?? 0) + (delta as number),
		}));
		return this.valueAndInfo(this.finish(call, key, version));
	}

	remove(key: string): Args {
		const call = this.begin("RemoveAsync", key);
		let removed: Version | undefined;
		const removal = call.write("remove", (last) => {
			removed = last;
			return last?.value === undefined ? undefined : REMOVAL;
		});
		this.finish(call, key, removal);
		return this.valueAndInfo(removed);
	}

	update(key: string, transform: unknown): Args {
		if (!typeIs(transform, "function")) error("UpdateAsync: the second argument must be a function", 0);
		const { backend } = this.owner;
		const call = this.begin("UpdateAsync", key);
		let base = call.read((stored) => stored.last());
		for (;;) {
			const [value, userIds, metadata] = this.runTransform(transform, base);
			if (value === undefined) {
				call.finish();
				return pack(undefined, undefined);
			}
			const content = this.toContent(value, userIds, metadata);
			const written = call.write("write", (last) => {
				const isStale = last !== base || backend.random.happens(backend.conditions.reruns);
				base = last;
				return isStale ? undefined : content;
			});
			if (written) return this.valueAndInfo(this.finish(call, key, written));
			backend.counts.reruns += 1;
		}
	}

	/** Makes a list request, and gives what `find` makes of the store's keys when it arrives. */
	list<T>(method: string, key: string | undefined, find: (keys: ReadonlyMap<string, StoredKey>) => T): T {
		const call = this.begin(method, key);
		const found = call.list(() => find(this.owner.backend.keysOf(this.name, this.scope)));
		call.finish();
		return found;
	}

	private begin(method: string, key: string | undefined): Call {
		this.owner.expectAccess();
		return new Call(this.owner, { jobId: this.owner.jobId, method, store: this.name, scope: this.scope, key });
	}

	/** Only a call that succeeds tells the cache. */
	private finish(call: Call, key: string, version: Version | undefined): Version | undefined {
		call.finish();
		this.cache.set(key, { version, expires: this.owner.backend.clock.now + CACHE_SECONDS });
		return version;
	}

	private runTransform(transform: Callback, base: Version | undefined): Args {
		const thread = this.owner.scheduler.createThread(transform);
		const outcome = resumeThread(thread, this.valueAndInfo(base));
		if (outcome[0] !== true) rethrow(outcome[1] as Failure);
		if (coroutine.status(thread) === "dead") return rest(outcome);
		coroutine.close(thread);
		error("UpdateAsync: the function may not yield", 0);
	}

	private toContent(value: unknown, userIds: unknown, metadata: unknown): Content {
		return toContent(this.owner.backend.conditions.unsupported, value, userIds, metadata);
	}

	private valueAndInfo(version: Version | undefined): Args {
		if (version?.value === undefined) return pack(undefined, undefined);
		return pack(copyStored(version.value), this.owner.createKeyInfo(version));
	}
}
