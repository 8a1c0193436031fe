import { runtimeCodecOf } from "../../codec/codecSource";
import { defineNamespace } from "../../messaging/defineNamespace";
import { asDefinition, type Definition } from "../../messaging/Definition";
import { runInThread, wake } from "../../scheduling/runInThread";
import { type Channel, clientHalf, currentSide, openChannel } from "../../transport";

// Declarations that waited for the server resume one by one, and each would hand over its early messages before the next
// is known. Those events are opened together in the next frame instead, which keeps the order of their messages.
const unopened = new Array<Channel>();

function openChannels(): void {
	if (unopened.isEmpty()) return;
	unopened.forEach(openChannel);
	unopened.clear();
	clientHalf().releaseEarlyMessages();
}

/** A packet, query or property that a client gets without yielding, and can use once the server has declared it. */
export class Declaration<Api> {
	/** Missing only on a client that waits for the server. */
	public api?: Api;
	private readonly waiting = new Array<(api: Api) => void>();

	/** @param label Its name in errors, statistics and middleware. */
	public constructor(label: string, definition: Api) {
		const { section, idCount, signature, create } = definition as Definition;
		let hasWaited = false;

		const named = asDefinition<Api>({
			section,
			idCount,
			signature,
			create: (_, id) => {
				const created = create(label, id);
				// Declarations are spread over a game's scripts, so a compiled module cannot be expected to know them.
				for (const { schema, use } of created.codecs) use(runtimeCodecOf(schema));
				const member = { ...created, codecs: [] };
				if (!hasWaited || section !== "packets") return member;
				task.delay(0, openChannels);
				for (const channel of member.channels) unopened.push(channel);
				return { ...member, channels: [] };
			},
		});
		const define = (): void => {
			const api = defineNamespace(`${label} (${section})`, () => ({ named })).named;
			this.api = api;
			for (const callback of this.waiting) callback(api);
			this.waiting.clear();
		};
		if (currentSide() === "client") runInThread(define);
		else define();
		hasWaited = true;
	}

	/** Calls `callback` as soon as the server has declared it too, which may be now. */
	public whenReady(callback: (api: Api) => void): void {
		if (this.api !== undefined) callback(this.api);
		else this.waiting.push(callback);
	}

	/** Yields until the server has declared it too. Returns nothing if `timeout` seconds pass first. */
	public wait(timeout?: number): Api | undefined {
		if (this.api !== undefined) return this.api;
		const thread = coroutine.running();
		let isWaiting = true;
		const resume = (): void => {
			// Whichever of the declaration and the timeout comes second must leave the thread alone.
			if (isWaiting) wake(thread);
		};
		this.waiting.push(resume);
		if (timeout !== undefined) task.delay(timeout, resume);
		coroutine.yield();
		isWaiting = false;
		return this.api;
	}
}
