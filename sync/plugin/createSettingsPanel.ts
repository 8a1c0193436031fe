import { faultOf, FIELDS, formatSetting, type Settings } from "./settings";
import { warnUser } from "./output";
import type { StoredSettings } from "./StoredSettings";

const ROWS: [key: keyof Settings, height: number][] = [
	["port", 28],
	["services", 110],
	["listType", 28],
	["excludedParents", 70],
	["idAttribute", 28],
	["debugMode", 28],
	["silentMode", 28],
];
const GAP = 6;
const LABEL_WIDTH = 120;
const BACKGROUND = Color3.fromRGB(46, 46, 46);
const INPUT_BACKGROUND = Color3.fromRGB(30, 30, 30);
const TEXT = Color3.fromRGB(225, 225, 225);

function addText<T extends TextLabel | TextBox | TextButton>(item: T, text: string, parent: Instance): T {
	item.Text = text;
	item.TextColor3 = TEXT;
	item.TextSize = 10;
	item.TextWrapped = true;
	item.BackgroundColor3 = INPUT_BACKGROUND;
	item.Parent = parent;
	return item;
}

/** A dockable form with a row for each setting. */
export function createSettingsPanel(plugin: Plugin, settings: StoredSettings): DockWidgetPluginGui {
	const textOf = (key: keyof Settings) => formatSetting(settings.current[key]);
	const info = new DockWidgetPluginGuiInfo(Enum.InitialDockState.Float, false, false, 420, 380, 300, 200);
	const panel = plugin.CreateDockWidgetPluginGuiAsync("BytelaneSyncSettings", info);
	(panel as DockWidgetPluginGui & { Title: string }).Title = "Bytelane Sync";

	const form = new Instance("ScrollingFrame");
	form.Size = UDim2.fromScale(1, 1);
	form.BackgroundColor3 = BACKGROUND;
	form.Parent = panel;

	/** Returns the text that the row should now show. */
	function submit(key: keyof Settings, text: string): string {
		const value = FIELDS[key].parse(text);
		const changed = { ...settings.current, [key]: value };
		const syncsNothing = changed.listType === "whitelist" && changed.services.isEmpty();
		const fault = faultOf(key, text) ?? (syncsNothing ? "A whitelist must name a service." : undefined);
		if (fault !== undefined) {
			warnUser(fault);
		} else if (formatSetting(value!) !== textOf(key)) {
			settings.set(key, value!);
		}
		return textOf(key);
	}

	function addInput(key: keyof Settings): TextBox | TextButton {
		const choices = FIELDS[key].choices;
		if (choices) {
			const button = addText(new Instance("TextButton"), textOf(key), form);
			button.Activated.Connect(() => {
				button.Text = submit(key, choices[(choices.indexOf(button.Text) + 1) % choices.size()]);
			});
			return button;
		}
		const box = addText(new Instance("TextBox"), textOf(key), form);
		box.ClearTextOnFocus = false;
		box.FocusLost.Connect(() => (box.Text = submit(key, box.Text)));
		return box;
	}

	let top = GAP;
	for (const [key, height] of ROWS) {
		const label = addText(new Instance("TextLabel"), FIELDS[key].label, form);
		label.BackgroundTransparency = 1;
		label.Position = UDim2.fromOffset(0, top);
		label.Size = UDim2.fromOffset(LABEL_WIDTH, height);

		const input = addInput(key);
		settings.onChange((keys) => {
			if (keys.includes(key)) input.Text = textOf(key);
		});
		input.Name = key;
		input.Position = UDim2.fromOffset(LABEL_WIDTH, top);
		input.Size = new UDim2(1, -LABEL_WIDTH - 3 * GAP, 0, height);
		top += height + GAP;
	}
	form.CanvasSize = UDim2.fromOffset(0, top);
	return panel;
}
