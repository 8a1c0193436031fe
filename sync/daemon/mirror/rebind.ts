import { ROOT_ID } from "../../shared/protocol";
import { groupBy } from "../groupBy";
import type { Entry } from "../state/stateFile";
import type { Session } from "./Session";

/**
 * Hands each entry whose id has vanished to a new instance of the same name, class and parent. Ids vanish when a
 * place is closed without saving them, and when a copy makes one ambiguous; the scripts are still the same ones.
 */
export function rebind({ ledger, tree }: Session): void {
	const keyOf = (item: { className: string; name: string }) => `${item.className} ${item.name}`;
	const entries: Entry[] = [];

	const visit = (oldParent: string, parent: string) => {
		const children = ledger
			.children(oldParent)
			.sort((a, b) => a.stem.localeCompare(b.stem, "en", { numeric: true }));
		const lost = children.filter((entry) => !tree.get(entry.id));
		const unknown = lost.length > 0 ? tree.children(parent).filter((node) => !ledger.get(node.id)) : [];
		const heirs = groupBy(
			unknown.filter((node) => tree.holdsScripts(node)),
			keyOf,
		);
		const newIds = new Map<string, string>();
		for (const needsSameText of [true, false]) {
			for (const entry of lost) {
				if (newIds.has(entry.id)) continue;
				const candidates = heirs.get(keyOf(entry)) ?? [];
				const index = candidates.findIndex((node) => !needsSameText || node.hash === entry.hash);
				if (index !== -1) newIds.set(entry.id, candidates.splice(index, 1)[0].id);
			}
		}
		for (const entry of children) {
			const id = newIds.get(entry.id) ?? entry.id;
			entries.push({ ...entry, id, parent });
			visit(entry.id, id);
		}
	};
	visit(ROOT_ID, ROOT_ID);
	ledger.replaceEntries(entries);
}
