import { spawn } from "node:child_process";
import path from "node:path";
import { createInterface } from "node:readline";
import type { SavedInstance } from "./place";

export const PACKAGE = path.resolve(__dirname, "../..");
const LUNE = path.join(PACKAGE, "../.tools/bin", process.platform === "win32" ? "lune.exe" : "lune");

export interface StudioOptions {
	placeId?: number;
	signals?: "immediate" | "deferred";
	mode?: "edit" | "play";
	keepsHistory?: boolean;
	/** How many of the plugin's first reads of a setting give nil. */
	failingReads?: number;
	/** The plugin's stored settings. */
	settings?: Record<string, string>;
}

export interface Studio {
	/** Runs Luau in Studio, with `args` and the controls in `studio`. */
	run<T = unknown>(code: string, args?: unknown): Promise<T>;
	/** Resolves with the errors that ended any of the plugin's threads. */
	close(): Promise<string[]>;
}

interface Reply {
	id: number;
	result?: unknown;
	failure?: string;
}

/** A Lune process that runs simulated Studios, each with the built plugin. */
export class Lune {
	private readonly child = spawn(LUNE, ["run", "run-studio.luau", "build/studio.rbxl", "../dist/BytelaneSync.rbxm"], {
		cwd: PACKAGE,
		stdio: ["pipe", "pipe", "inherit"],
	});
	private readonly waiting = new Map<number, (reply: Reply) => void>();
	private lastId = 0;
	private exit?: string;

	constructor() {
		createInterface(this.child.stdout).on("line", (line) => {
			const reply = JSON.parse(line) as Reply;
			this.waiting.get(reply.id)?.(reply);
			this.waiting.delete(reply.id);
		});
		this.child.on("close", (code) => {
			this.exit = `Lune exited with code ${code}`;
			for (const [id, settle] of this.waiting) settle({ id, failure: this.exit });
		});
	}

	/** `port` is the only one that this Studio may dial. */
	async open(services: SavedInstance[], port: number, options: StudioOptions = {}): Promise<Studio> {
		const studio = ++this.lastId;
		const settings = { port: String(port), ...options.settings };
		await this.ask({ type: "open", studio, options: { ...options, services, port, settings, seed: studio } });
		return {
			run: (code, args) => this.ask({ type: "run", studio, code, args }),
			close: () => this.ask({ type: "close", studio }),
		};
	}

	stop(): void {
		this.child.kill();
	}

	private ask<T>(request: object): Promise<T> {
		if (this.exit !== undefined) return Promise.reject(new Error(this.exit));
		const id = ++this.lastId;
		this.child.stdin.write(`${JSON.stringify({ id, ...request })}\n`);
		return new Promise((resolve, reject) => {
			this.waiting.set(id, ({ result, failure }) =>
				failure ? reject(new Error(failure)) : resolve(result as T),
			);
		});
	}
}
