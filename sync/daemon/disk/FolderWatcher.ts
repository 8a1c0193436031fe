import { statSync } from "node:fs";
import path from "node:path";
import { type AsyncSubscription, type BackendType, type Event, subscribe } from "@parcel/watcher";
import { messageOf } from "../errors";
import type { Log } from "../log";
import { STATE_FOLDER } from "./SyncFolder";

// Named outright, since the default first starts a shell to look for Watchman.
const BACKENDS: Record<string, BackendType> = { linux: "inotify", darwin: "fs-events", win32: "windows" };

function isFolder(file: string): boolean {
	try {
		return statSync(file).isDirectory();
	} catch {
		return false;
	}
}

/** Reports the paths that changed, or no path when anything may have. */
export class FolderWatcher {
	private subscription?: AsyncSubscription;
	private queue = Promise.resolve();
	private isRestartQueued = false;
	private isClosed = false;

	constructor(
		private readonly root: string,
		private readonly log: Log,
		private readonly onChange: (path?: string) => void,
	) {}

	restart(): Promise<void> {
		if (this.isRestartQueued) return this.queue;
		this.isRestartQueued = true;
		this.queue = this.queue.then(async () => {
			this.isRestartQueued = false;
			try {
				await this.subscription?.unsubscribe();
			} catch (error) {
				this.log.debug(`The old watch was already gone: ${messageOf(error)}`);
			}
			this.subscription = undefined;
			if (this.isClosed || !isFolder(this.root)) return;
			try {
				const options = { backend: BACKENDS[process.platform], ignore: [STATE_FOLDER, ".git"] };
				this.subscription = await subscribe(this.root, (error, events) => this.report(error, events), options);
			} catch (error) {
				this.log.warn(
					`Cannot watch ${this.root} (${messageOf(error)}), so edits take a few seconds to arrive.`,
				);
			}
			this.onChange();
		});
		return this.queue;
	}

	close(): Promise<void> {
		this.isClosed = true;
		return this.restart();
	}

	private report(error: Error | null, events: Event[]): void {
		if (error) return void this.restart();
		for (const event of events) {
			if (event.type === "delete" || !isFolder(event.path)) {
				this.onChange(path.relative(this.root, event.path).replaceAll(path.sep, "/"));
			} else if (process.platform === "linux") {
				// inotify watches folders one by one, and misses those that arrive inside another.
				void this.restart();
			} else if (event.type === "create") {
				this.onChange();
			}
		}
	}
}
