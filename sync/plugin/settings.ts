import { DEFAULT_PORT } from "../shared/protocol";
import { type NameList, readFullNames, readServices, USUAL_SERVICES } from "./names";

export const DEFAULT_ID_ATTRIBUTE = "BytelaneSyncId";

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
	/** The items of a list that `parse` leaves out. */
	unknownIn?: (text: string) => string[];
}

function list(label: string, rule: string, initial: string[], read: (text: string) => NameList): Field<string[]> {
	return { label, rule, initial, parse: (text) => read(text).names, unknownIn: (text) => read(text).unknown };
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
		label: "Old id attribute",
		rule: "up to 100 letters, digits and underscores, not starting with RBX",
		initial: DEFAULT_ID_ATTRIBUTE,
		parse: (text) => {
			const name = text.match("^%s*([%w_]+)%s*$")[0] as string | undefined;
			return name !== undefined && name.size() <= 100 && name.sub(1, 3) !== "RBX" ? name : undefined;
		},
	},
	services: list("Services", "names of services, such as Workspace", USUAL_SERVICES, readServices),
	listType: {
		label: "Service list is a",
		rule: "whitelist or blacklist",
		initial: "whitelist",
		choices: ["whitelist", "blacklist"],
		parse: (text) => (text === "whitelist" || text === "blacklist" ? text : undefined),
	},
	excludedParents: list("Excluded parents", "full names that start with a service", [], readFullNames),
	debugMode: switchField("Debug mode"),
	silentMode: switchField("Silent mode"),
};

/** The text that the field's `parse` turns back into this value. It is also the form in which settings are stored. */
export function formatSetting(value: Settings[keyof Settings]): string {
	if (typeIs(value, "boolean")) return value ? "on" : "off";
	return typeIs(value, "table") ? value.join(", ") : tostring(value);
}

/** Says what is wrong with a text, if anything is. */
export function faultOf(key: keyof Settings, text: string): string | undefined {
	const { label, rule, parse, unknownIn } = FIELDS[key];
	const unknown = unknownIn?.(text) ?? [];
	if (!unknown.isEmpty()) return `${label} must be ${rule}, and not "${unknown.join('" or "')}".`;
	return parse(text) === undefined ? `${label} must be ${rule}.` : undefined;
}
