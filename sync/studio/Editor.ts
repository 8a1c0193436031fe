import type { ClassExtension, Peer } from "../../testing";

type SourceHolder = Instance & { Source: string };

interface Saved {
	readonly parent?: Instance;
	readonly name: string;
	readonly text?: string;
}

/** ScriptEditorService and ChangeHistoryService. */
export class Editor {
	/** Each call of UpdateSourceAsync, as the script's name. */
	readonly writes: string[] = [];
	/** Studio refuses to start a recording during a playtest. */
	isPlaytesting = false;
	refusedRecordings = 0;
	/** Runs once inside the next UpdateSourceAsync, after its callback, like a keystroke that beats the update. */
	duringNextWrite?: () => void;
	/** The text of scripts open in a tab, which `Source` does not follow. */
	private readonly drafts = new Map<Instance, string>();
	private readonly history: Array<Map<Instance, Saved>> = [];
	private isRecording = false;

	readonly classes: Record<string, ClassExtension> = {
		ScriptEditorService: {
			events: ["TextDocumentDidChange"],
			methods: {
				GetEditorSource: (_: Instance, source: Instance) => this.textOf(source),
				UpdateSourceAsync: (_: Instance, source: Instance, update: (text: string) => string | undefined) =>
					this.update(source, update),
			},
		},
		ScriptDocument: {
			methods: {
				IsCommandBar: () => false,
				GetScript: (document: Instance) => (document.FindFirstChild("Script") as ObjectValue).Value,
			},
		},
		ChangeHistoryService: {
			methods: {
				TryBeginRecording: () => this.beginRecording(),
				FinishRecording: () => {
					assert(this.isRecording, "no recording is in progress");
					this.isRecording = false;
				},
			},
		},
	};

	/** `keepsHistory` copies the whole place at each recording, so the benchmark turns it off. */
	constructor(
		private readonly keepsHistory: boolean,
		private readonly peer: () => Peer,
		private readonly waitFrame: () => void,
	) {}

	textOf(source: Instance): string {
		return this.drafts.get(source) ?? (source as SourceHolder).Source;
	}

	/** Opens a script in a tab and replaces its text there. */
	typeIn(source: Instance, text: string): void {
		const peer = this.peer();
		const document = peer.create("ScriptDocument");
		peer.create("ObjectValue", { Name: "Script", Value: source, Parent: document });
		this.drafts.set(source, text);
		peer.fire(peer.game.GetService("ScriptEditorService"), "TextDocumentDidChange", document, []);
	}

	/** Puts the place back as it was when the last recording began. */
	undo(): void {
		const before = this.history.pop() ?? error("There is nothing to undo", 0);
		for (const instance of this.peer().game.GetDescendants())
			if (!before.has(instance)) instance.Parent = undefined;
		for (const [instance, { parent, name, text }] of before) {
			instance.Name = name;
			instance.Parent = parent;
			if (text !== undefined) this.setText(instance, text);
		}
	}

	private setText(source: Instance, text: string): void {
		if (this.drafts.has(source)) this.typeIn(source, text);
		else (source as SourceHolder).Source = text;
	}

	private beginRecording(): string | undefined {
		if (this.isRecording || this.isPlaytesting) {
			this.refusedRecordings += 1;
			return undefined;
		}
		this.isRecording = true;
		const saved = new Map<Instance, Saved>();
		for (const instance of this.keepsHistory ? this.peer().game.GetDescendants() : []) {
			const text = instance.IsA("LuaSourceContainer") ? this.textOf(instance) : undefined;
			saved.set(instance, { parent: instance.Parent, name: instance.Name, text });
		}
		this.history.push(saved);
		return "recording";
	}

	private update(source: Instance, update: (text: string) => string | undefined): void {
		assert(this.isRecording, "UpdateSourceAsync was called outside a recording");
		this.writes.push(source.Name);
		const before = this.textOf(source);
		const after = update(before);
		const interruption = this.duringNextWrite;
		this.duringNextWrite = undefined;
		interruption?.();
		this.waitFrame();
		if (after === undefined) return;
		if (this.textOf(source) === before) this.setText(source, after);
		else this.update(source, update);
	}
}
