import { pack } from "../runtime/varargs";
import type { Node } from "./Node";

function announceToAncestors(first: Node | undefined, event: string, subtree: ReadonlyArray<Node>): void {
	for (let ancestor = first; ancestor !== undefined; ancestor = ancestor.parent) {
		const signal = ancestor.heard(event);
		if (signal) for (const node of subtree) signal.fire(pack(node.instance()));
	}
}

/** Moves a Node, replicates the move and fires the signals that go with it. */
export function setParent(node: Node, parent: Node | undefined): void {
	if (node.parent === parent) return;
	const subtree = node.subtree();
	if (node.isA("Player")) node.parent?.fire("PlayerRemoving", pack(node.instance()));
	announceToAncestors(node.parent, "DescendantRemoving", subtree);

	// Read only now: an immediate handler above may have moved the Node.
	const oldParent = node.parent;
	oldParent?.children.remove(oldParent.children.indexOf(node));
	node.parent = parent;
	parent?.children.push(node);
	node.machine.replicator?.moved(node, oldParent);

	oldParent?.heard("ChildRemoved")?.fire(pack(node.instance()));
	parent?.heard("ChildAdded")?.fire(pack(node.instance()));
	announceToAncestors(parent, "DescendantAdded", subtree);
	for (const moved of subtree) moved.heard("AncestryChanged")?.fire(pack(node.instance(), parent?.instance()));
	node.announce("Parent");
	if (parent === undefined) return;
	if (node.isA("Player")) parent.fire("PlayerAdded", pack(node.instance()));
	parent.wakeChildWaiters();
	node.machine.scripts.startEligible(subtree);
}

export function destroy(node: Node): void {
	if (node.destroyed) return;
	node.destroyed = true;
	node.fire("Destroying", pack());
	setParent(node, undefined);
	for (const child of [...node.children]) destroy(child);
	node.disconnectAll();
}
