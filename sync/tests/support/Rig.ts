import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, type TestContext } from "node:test";
import { Daemon, type DaemonOptions } from "../../daemon/Daemon";
import { childFolderOf, meaningsOf, nameFor } from "../../daemon/disk/fileNames";
import { loadSettings } from "../../daemon/settings";
import { Lune, type Studio, type StudioOptions } from "./Lune";
import { outline, type SavedInstance } from "./place";
import { Project } from "./Project";
import { Relay } from "./Relay";
import { type DaemonProcess, spawnDaemon } from "./spawnDaemon";
import { until } from "./until";

const MARKER = "Teams/Marker.module.luau";

const EACH_INSTANCE = `for _, top in { workspace, game.ServerStorage } do
	for n, item in top:GetDescendants() do
		if item:GetFullName():find("BytelaneSync") then continue end`;

let lune: Lune | undefined;
after(() => lune?.stop());

/** The real daemon on a temporary project, and the real plugin in a simulated Studio. */
export class Rig extends Project {
	readonly relay = new Relay();
	/** What the daemon has logged, apart from debug lines. */
	readonly log: string[] = [];
	readonly warnings: string[] = [];
	studio!: Studio;
	daemon?: Daemon;
	private readonly studios = new Set<Studio>();
	private readonly processes: DaemonProcess[] = [];
	private markerCount = 0;

	static async create(test: TestContext): Promise<Rig> {
		const rig = new Rig();
		test.after(() => rig.dispose());
		await rig.relay.open();
		return rig;
	}

	/** A rig that has mirrored the place. */
	static async synced(test: TestContext, place: SavedInstance[], options?: StudioOptions): Promise<Rig> {
		const rig = await Rig.create(test);
		await rig.startDaemon();
		await rig.openStudio(place, options);
		await rig.connect();
		return rig;
	}

	/** A rig with these files and this place, which have never met. */
	static async meeting(test: TestContext, files: Record<string, string>, place: SavedInstance[]): Promise<Rig> {
		const rig = await Rig.create(test);
		rig.writeAll(files);
		await rig.openStudio(place);
		return rig;
	}

	async startDaemon(options: Partial<DaemonOptions> = {}): Promise<number> {
		const settings = loadSettings(this.root, { port: 0, trashDir: this.trashDir });
		this.daemon = new Daemon(
			{ ...settings, command: "sync", relink: false, ...options },
			{
				debug: () => {},
				info: (text) => this.log.push(text),
				warn: (text) => [this.log, this.warnings].forEach((lines) => lines.push(text)),
			},
		);
		this.relay.isSingleUse = options.command === "build";
		return (this.relay.target = await this.daemon.start());
	}

	async stopDaemon(): Promise<void> {
		this.relay.target = undefined;
		await this.daemon?.stop();
	}

	spawn(...args: string[]): DaemonProcess {
		this.processes.push(spawnDaemon(this.root, [...args, "--trash", this.trashDir]));
		return this.processes.at(-1)!;
	}

	async openStudio(place: SavedInstance[], options?: StudioOptions): Promise<Studio> {
		this.studio = await (lune ??= new Lune()).open(place, this.relay.port, options);
		this.studios.add(this.studio);
		return this.studio;
	}

	async closeStudio(studio = this.studio): Promise<void> {
		this.studios.delete(studio);
		assert.deepEqual(await studio.close(), [], "the plugin raised no error");
	}

	run<T = unknown>(code: string, args?: unknown): Promise<T> {
		return this.studio.run<T>(code, args);
	}

	toggle(): Promise<unknown> {
		return this.run('studio.click("Sync")');
	}

	/** Does something, then waits for the daemon to log a new line like this. */
	async expectLogAfter(pattern: RegExp, action: () => unknown): Promise<void> {
		const start = this.log.length;
		await action();
		await until(() => assert.match(this.log.slice(start).join("\n"), pattern));
	}

	connect(): Promise<void> {
		return this.expectLogAfter(/^Syncing/m, () => this.toggle());
	}

	async sync(options?: Partial<DaemonOptions>): Promise<void> {
		await this.startDaemon(options);
		await this.connect();
	}

	/** Returns whether everything was pushed. */
	async build(): Promise<boolean> {
		await this.stopDaemon();
		await this.startDaemon({ command: "build" });
		await this.toggle();
		const succeeded = await this.daemon!.finished;
		await this.toggle();
		return succeeded;
	}

	/** Saves the place, closes Studio and opens it again. */
	async reopen(): Promise<void> {
		const place = await this.savePlace();
		await this.closeStudio();
		await this.openStudio(place);
	}

	/** Makes changes while Studio is disconnected and no daemon runs. */
	async offline(changes: () => unknown, options?: Partial<DaemonOptions>): Promise<void> {
		await this.expectLogAfter(/disconnected/, () => this.toggle());
		await this.stopDaemon();
		await changes();
		await this.sync(options);
	}

	/** Sends an edit each way. Whatever was under way before it has then arrived, so silence means something. */
	async roundTrip(): Promise<void> {
		const text = String(++this.markerCount);
		const find = `local teams = game:GetService("Teams") local marker = teams:FindFirstChild("Marker")`;
		await this.run(`${find} or studio.add(teams, "ModuleScript", "Marker") marker.Source = args`, text);
		await until(() => assert.equal(readFileSync(this.path(MARKER), "utf8"), text));
		this.write(MARKER, `${text} back`);
		await until(async () => assert.equal(await this.run(`${find} return marker.Source`), `${text} back`));
	}

	savePlace(): Promise<SavedInstance[]> {
		return this.run("return studio.save()");
	}

	/** The full names of the game's own instances that have attributes. */
	attributed(): Promise<string[]> {
		return this.run(`local names = {}
			for _, item in game:GetDescendants() do
				local name = item:GetFullName()
				if next(item:GetAttributes()) and not name:find("BytelaneSync") then table.insert(names, name) end
			end
			return names`);
	}

	/** Numbers the instances of Workspace and ServerStorage, so that each can be told from one that replaces it. */
	async number(): Promise<void> {
		await this.run(`${EACH_INSTANCE} item:SetAttribute("N", top.Name .. n) end end`);
	}

	/** One sorted line for each of those instances, with its number. */
	async numbered(): Promise<string[]> {
		const lines = await this.run<string[]>(`local lines = {} ${EACH_INSTANCE}
			table.insert(lines, item.ClassName .. " " .. item:GetFullName() .. " " .. tostring(item:GetAttribute("N")))
			end end return lines`);
		return lines.sort();
	}

	override files(): Record<string, string> {
		return Object.fromEntries(Object.entries(super.files()).filter(([file]) => file !== MARKER));
	}

	override trash(): string[] {
		return super.trash().filter((line) => !line.startsWith(MARKER));
	}

	async outline(): Promise<string[]> {
		return outline(await this.savePlace()).filter((line) => !line.startsWith("Teams.Marker "));
	}

	expectFiles(files: Record<string, string>): Promise<void> {
		return until(() => assert.deepEqual(this.files(), files));
	}

	expectStudio(...lines: string[]): Promise<void> {
		return until(async () => assert.deepEqual(await this.outline(), lines.sort()));
	}

	/** Waits until the place has just the scripts that the files stand for. */
	expectMirrored(): Promise<void> {
		return until(async () => {
			const scripts = (await this.outline()).filter((line) => line.includes(": "));
			const files = Object.entries(this.files()).flatMap(([path, text]) => {
				const [file] = meaningsOf(path);
				return file
					? `${childFolderOf(file).split("/").map(nameFor).join(".")} ${file.className}: ${text}`
					: [];
			});
			assert.deepEqual(scripts, files.sort());
		});
	}

	/** Waits until the user has been told, both in the terminal and in Studio. */
	async expectTold(pattern: RegExp): Promise<void> {
		await until(() => assert.match(this.warnings.join("\n"), pattern));
		await this.expectStudioWarning(pattern);
	}

	expectStudioWarning(pattern: RegExp): Promise<void> {
		return until(async () =>
			assert.match((await this.run<string[]>("return studio.warnings")).join("\n"), pattern),
		);
	}

	private async dispose(): Promise<void> {
		this.relay.close();
		await Promise.all([this.stopDaemon(), ...this.processes.map((process) => process.kill("SIGKILL"))]);
		this.erase();
		for (const studio of this.studios) await this.closeStudio(studio);
		assert.doesNotMatch(this.warnings.join("\n"), /Sync stopped/);
	}
}
