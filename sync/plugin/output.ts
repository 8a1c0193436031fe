import type { Settings } from "./settings";

const PREFIX = "[Bytelane Sync]";

/** For what the user must act on. Silent mode does not hide it. */
export function warnUser(text: string): void {
	warn(`${PREFIX} ${text}`);
}

export function inform(settings: Settings, text: string): void {
	if (!settings.silentMode) print(`${PREFIX} ${text}`);
}

export function trace(settings: Settings, text: string): void {
	if (settings.debugMode) inform(settings, text);
}
