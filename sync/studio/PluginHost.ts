import type { ClassExtension, Peer } from "../../testing";

/** The `plugin` object, with its toolbar, its panel and its stored settings. */
export class PluginHost {
	readonly buttons = new Map<string, Instance>();
	readonly activeButtons = new Set<Instance>();
	panel?: Instance;
	/** How many more calls will fail without a word, as they may while another window uses the settings. */
	failingReads = 0;
	failingWrites = 0;

	readonly classes: Record<string, ClassExtension> = {
		Plugin: {
			events: ["Unloading"],
			methods: {
				GetSetting: (_: Instance, key: string) =>
					this.failingReads-- > 0 ? undefined : this.settings.get(key),
				SetSetting: (_: Instance, key: string, value: unknown) => this.write(key, value),
				CreateToolbar: () => this.peer().create("PluginToolbar"),
				CreateDockWidgetPluginGuiAsync: () =>
					(this.panel = this.peer().create("DockWidgetPluginGui", { Enabled: false })),
			},
		},
		PluginToolbar: {
			methods: {
				CreateButton: (_: Instance, id: string) => {
					this.buttons.set(id, this.peer().create("PluginToolbarButton"));
					return this.buttons.get(id);
				},
			},
		},
		PluginToolbarButton: {
			events: ["Click"],
			methods: {
				SetActive: (button: Instance, isActive: boolean) => {
					if (isActive) this.activeButtons.add(button);
					else this.activeButtons.delete(button);
				},
			},
		},
		TextBox: { events: ["FocusLost"] },
		GuiButton: { events: ["Activated"] },
	};

	constructor(
		readonly settings: Map<string, unknown>,
		private readonly peer: () => Peer,
	) {}

	/** Types into a row of the settings panel, or presses it if it is a button. Returns the row. */
	useRow(name: string, text?: string): TextBox {
		const row = this.panel!.FindFirstChild(name, true) as TextBox;
		if (text !== undefined) row.Text = text;
		this.peer().fire(row, text === undefined ? "Activated" : "FocusLost");
		return row;
	}

	/** Roblox warns that what JSON writes with a backslash can corrupt the file. Here it always does. */
	private write(key: string, value: unknown): void {
		if (this.failingWrites-- > 0) return;
		if (`${key}${value}`.find('[\\"%c]')[0] === undefined) this.settings.set(key, value);
		else this.settings.clear();
	}
}
