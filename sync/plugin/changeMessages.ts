import { BATCH_BYTES, type InstanceState, ITEM_BYTES, MAX_SOURCE_BYTES, type PluginMessage } from "../shared/protocol";
import { warnUser } from "./output";
import type { Changes } from "./Tracker";

function isUtf8(text: string): boolean {
	return typeIs(utf8.len(text)[0], "number");
}

/** JSON can only carry UTF-8. */
export function sendableName(name: string): string {
	return isUtf8(name) ? name : name.gsub("[^ -~]", "?")[0];
}

function sendable(state: InstanceState): InstanceState {
	const { source } = state;
	const name = sendableName(state.name);
	if (source === undefined || (source.size() <= MAX_SOURCE_BYTES && isUtf8(source)))
		return name === state.name ? state : { ...state, name };
	const reason = isUtf8(source) ? `over the limit of ${MAX_SOURCE_BYTES / 2 ** 20} MiB` : "not UTF-8";
	warnUser(`The script ${name} is not synced: its text is ${reason}.`);
	return { ...state, name, source: undefined };
}

/** Cuts a list of changes into messages of a safe size. Always returns at least one. */
export function changeMessages(changes: Changes): PluginMessage[] {
	const parts: Changes[] = [{ instances: [], removed: [] }];
	let bytes = 0;
	const partFor = (size: number) => {
		if (bytes >= BATCH_BYTES) {
			parts.push({ instances: [], removed: [] });
			bytes = 0;
		}
		bytes += ITEM_BYTES + size;
		return parts[parts.size() - 1];
	};
	for (const id of changes.removed) partFor(0).removed.push(id);
	for (const state of changes.instances) partFor(state.source?.size() ?? 0).instances.push(sendable(state));
	return parts.map((part, index) => ({ type: "changes", ...part, more: index < parts.size() - 1 }));
}
