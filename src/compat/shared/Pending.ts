import { wake } from "../../scheduling/runInThread";

/** What a client can use only once the server has declared it. */
export class Pending<Api> {
	/** Missing only on a client that waits for the server. */
	public api?: Api;
	private readonly waiting = new Array<(api: Api) => void>();

	public provide(api: Api): void {
		this.api = api;
		for (const callback of this.waiting) callback(api);
		this.waiting.clear();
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
		if (this.api === undefined) this.waiting.remove(this.waiting.indexOf(resume));
		return this.api;
	}
}
