import { createWorld, type Job, type Peer, type World } from "../../testing";
import { Editor } from "./Editor";
import { PluginHost } from "./PluginHost";
import { Sandboxes } from "./Sandboxes";
import { loadPlace, savePlace, type SavedInstance } from "./savedPlace";
import { Sockets } from "./Sockets";

export interface StudioOptions {
	port: number;
	seed: number;
	services: SavedInstance[];
	settings: Map<string, unknown>;
	placeId?: number;
	signals?: "immediate" | "deferred";
	mode?: "edit" | "play";
	keepsHistory?: boolean;
	failingReads?: number;
}

/** One Studio window: a place in edit mode, with the built plugin running in it. */
export class Studio {
	private readonly world: World;
	private readonly peer: Peer;
	private readonly sockets: Sockets;
	private readonly sandboxes = new Sandboxes();
	private readonly globals: Record<string, unknown> = {};
	private readonly plugin: Instance;

	constructor(pluginPath: string, options: StudioOptions) {
		const getPeer = () => this.peer;
		const editor = new Editor(options.keepsHistory ?? true, getPeer, () => waitFrame());
		const host = new PluginHost(options.settings, getPeer);
		host.failingReads = options.failingReads ?? 0;
		this.sockets = new Sockets(options.port, getPeer);
		const place = { DataModel: { getters: { PlaceId: () => options.placeId ?? 0 } } };
		this.world = createWorld({
			mode: options.mode ?? "edit",
			seed: options.seed,
			signals: options.signals ?? "deferred",
			native: "none",
			runScripts: false,
			classes: {
				...place,
				...editor.classes,
				...host.classes,
				...this.sockets.classes,
				...this.sandboxes.classes,
			},
			globals: this.globals,
		});
		const peer = (this.peer = this.world.server);
		loadPlace(options.services, peer, this.sandboxes);

		this.plugin = this.globals.plugin = peer.create("Plugin");
		this.globals.DockWidgetPluginGuiInfo = { new: () => ({}) };
		this.globals.studio = this.createControls(editor, host);
		const waitFrame: () => void = peer.require(peer.addModule("Wait", "return task.wait", this.plugin));
		const [model] = peer.insert(pluginPath, this.plugin);
		for (const item of model.GetDescendants()) if (item.IsA("Script")) peer.runScript(item);
	}

	/** Runs Luau as the command bar would. `args` and `studio` are among its globals. */
	run(code: string, args: unknown): Job<unknown> {
		const source = `return function(args) ${code}\nend`;
		const body = this.peer.require<Callback>(this.peer.addModule("Command", source, this.plugin));
		return this.peer.spawn(() => body(args) as unknown);
	}

	step(): void {
		this.sockets.runPending();
		this.world.step();
	}

	/** Returns every error that ended one of the plugin's threads. */
	close(): string[] {
		this.peer.fire(this.plugin, "Unloading");
		this.step();
		this.sockets.closeAll();
		return this.world.errors;
	}

	/** What a person at Studio can do and see. */
	private createControls(editor: Editor, host: PluginHost): object {
		const { peer } = this;
		return {
			editor,
			host,
			sandboxes: this.sandboxes,
			sent: this.sockets.sent,
			prints: peer.prints,
			warnings: peer.warnings,
			add: (parent: Instance, className: string, name: string, source?: string) =>
				peer.create(className, { Name: name, Source: source, Parent: parent }),
			click: (button: string) => peer.fire(host.buttons.get(button)!, "Click"),
			isOn: () => host.activeButtons.has(host.buttons.get("Sync")!),
			save: () => savePlace(peer.game, editor),
		};
	}
}
