import { warnUser } from "./output";
import { faultOf, FIELDS, formatSetting, type Settings } from "./settings";

type Key = keyof Settings;

/** While another Studio window uses the plugin's settings, a read may give nil and a write may do nothing. */
const RETRY_DELAYS = [0.1, 0.2, 0.4, 0.8, 1.6];

/** Starts a text that has escapes. No setting's own text does. */
const ESCAPED = "%";

/** A backslash can corrupt Studio's settings file, and JSON writes quotes and control characters with one. */
function escape(text: string): string {
	if (text.find('[\\"%c]')[0] === undefined) return text;
	return ESCAPED + text.gsub('[\\"%c%%]', (character) => "%%%02X".format(character.byte()[0]))[0];
}

function unescape(stored: string): string {
	if (stored.sub(1, 1) !== ESCAPED) return stored;
	return stored.sub(2).gsub("%%(%x%x)", (code) => string.char(tonumber(code, 16)!))[0];
}

/** This window's settings. Each is read until it is found, and written only when the user changes it. */
export class StoredSettings {
	current: Settings;
	private readonly unread = new Set<Key>();
	private readonly listeners = new Array<(keys: Key[]) => void>();

	constructor(private readonly plugin: Plugin) {
		const initial: Record<string, unknown> = {};
		for (const [key, field] of pairs(FIELDS)) {
			initial[key] = field.initial;
			this.unread.add(key);
		}
		this.current = initial as unknown as Settings;
		task.spawn(() => {
			for (const delay of [...RETRY_DELAYS, 0]) if (!this.readMissing()) task.wait(delay);
		});
	}

	onChange(listener: (keys: Key[]) => void): void {
		this.listeners.push(listener);
	}

	/** Looks again for the settings that seemed never to have been set. Returns whether none is left. */
	readMissing(): boolean {
		const found = new Map<Key, unknown>();
		for (const key of [...this.unread]) {
			const stored = this.plugin.GetSetting(key);
			if (!typeIs(stored, "string")) continue;
			this.unread.delete(key);
			const text = unescape(stored);
			const fault = faultOf(key, text);
			if (fault !== undefined) warnUser(fault);
			found.set(key, FIELDS[key].parse(text));
		}
		this.change(found);
		return this.unread.isEmpty();
	}

	set(key: Key, value: Settings[Key]): void {
		this.unread.delete(key);
		this.change(new Map([[key, value]]));
		task.spawn(() => {
			const stored = escape(formatSetting(value));
			for (const delay of RETRY_DELAYS) {
				this.plugin.SetSetting(key, stored);
				if (this.plugin.GetSetting(key) === stored) return;
				task.wait(delay);
				if (this.current[key] !== value) return;
			}
			warnUser(`Studio did not save "${FIELDS[key].label}", so it holds only until this window closes.`);
		});
	}

	private change(values: Map<Key, unknown>): void {
		if (values.isEmpty()) return;
		for (const [key, value] of values) this.current = { ...this.current, [key]: value };
		for (const listener of this.listeners) listener([...values].map(([key]) => key));
	}
}
