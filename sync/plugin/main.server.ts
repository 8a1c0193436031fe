import { Client } from "./Client";
import { createSettingsPanel } from "./createSettingsPanel";
import { StoredSettings } from "./StoredSettings";

function createButton(toolbar: PluginToolbar, text: string, tooltip: string): PluginToolbarButton {
	const button = toolbar.CreateButton(text, tooltip, "");
	// Keeps it usable while a script is open. The published types lack this property.
	(button as PluginToolbarButton & { ClickableWhenViewportHidden: boolean }).ClickableWhenViewportHidden = true;
	return button;
}

function start(): void {
	const settings = new StoredSettings(plugin);
	let client: Client | undefined;

	const toolbar = plugin.CreateToolbar("Bytelane Sync");
	const toggle = createButton(toolbar, "Sync", "Sync this place's scripts with a folder");
	const settingsButton = createButton(toolbar, "Settings", "Port, services and output");

	function turnOn(): void {
		settings.readMissing();
		toggle.SetActive(true);
		client = new Client(settings.current, () => {
			client = undefined;
			toggle.SetActive(false);
		});
		client.connect();
	}

	const panel = createSettingsPanel(plugin, settings);
	settings.onChange(() => {
		if (client === undefined) return;
		client.stop();
		turnOn();
	});

	toggle.Click.Connect(() => (client ? client.stop() : turnOn()));
	settingsButton.Click.Connect(() => (panel.Enabled = !panel.Enabled));
	plugin.Unloading.Connect(() => client?.stop());
}

// Studio also loads plugins into a playtest's copies of the place, whose changes are thrown away.
if (game.GetService("RunService").IsEdit()) start();
