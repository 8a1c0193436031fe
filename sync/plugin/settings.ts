import { DEFAULT_PORT } from "../shared/protocol";

export interface Settings {
	port: number;
	idAttribute: string;
	services: string[];
	listType: "whitelist" | "blacklist";
	excludedParents: string[];
	debugMode: boolean;
	silentMode: boolean;
}

interface Field<T> {
	label: string;
	/** What `parse` accepts, for the message when it does not. */
	rule: string;
	initial: T;
	/** The values that a button steps through. Other fields are typed in. */
	choices?: string[];
	parse: (text: string) => T | undefined;
}

function trim(text: string): string {
	return text.match("^%s*(.-)%s*$")[0] as string;
}

function list(label: string, initial: string[]): Field<string[]> {
	const parse = (text: string) =>
		text
			.split(",")
			.map(trim)
			.filter((item) => item !== "");
	return { label, initial, parse, rule: "names with commas between them" };
}

function switchField(label: string): Field<boolean> {
	return { label, initial: false, rule: "on or off", choices: ["off", "on"], parse: (text) => text === "on" };
}

export const FIELDS: { [K in keyof Settings]: Field<Settings[K]> } = {
	port: {
		label: "Port",
		rule: "a whole number from 1 to 65535",
		initial: DEFAULT_PORT,
		parse: (text) => {
			const port = tonumber(text);
			return port !== undefined && port % 1 === 0 && port >= 1 && port <= 65535 ? port : undefined;
		},
	},
	idAttribute: {
		label: "Id attribute",
		rule: "up to 100 letters, digits and underscores, not starting with RBX",
		initial: "BytelaneSyncId",
		parse: (text) => {
			const name = text.match("^%s*([%w_]+)%s*$")[0] as string | undefined;
			return name !== undefined && name.size() <= 100 && name.sub(1, 3) !== "RBX" ? name : undefined;
		},
	},
	services: list("Services", [
		"Workspace",
		"Lighting",
		"ReplicatedFirst",
		"ReplicatedStorage",
		"ServerScriptService",
		"ServerStorage",
		"StarterGui",
		"StarterPack",
		"StarterPlayer",
		"Teams",
		"SoundService",
		"Chat",
		"TextChatService",
		"TestService",
	]),
	listType: {
		label: "Service list is a",
		rule: "whitelist or blacklist",
		initial: "whitelist",
		choices: ["whitelist", "blacklist"],
		parse: (text) => (text === "whitelist" || text === "blacklist" ? text : undefined),
	},
	excludedParents: list("Excluded parents", []),
	debugMode: switchField("Debug mode"),
	silentMode: switchField("Silent mode"),
};

/** The text that the field's `parse` turns back into this value. It is also the form in which settings are stored. */
export function formatSetting(value: Settings[keyof Settings]): string {
	if (typeIs(value, "boolean")) return value ? "on" : "off";
	return typeIs(value, "table") ? value.join(", ") : tostring(value);
}

export function loadSettings(plugin: Plugin): Settings {
	const settings: Record<string, unknown> = {};
	for (const [key, field] of pairs(FIELDS)) {
		const stored = plugin.GetSetting(key);
		settings[key] = (typeIs(stored, "string") ? field.parse(stored) : undefined) ?? field.initial;
	}
	return settings as unknown as Settings;
}

export function saveSettings(plugin: Plugin, settings: Settings): void {
	for (const [key, value] of pairs(settings)) plugin.SetSetting(key, formatSetting(value));
}
