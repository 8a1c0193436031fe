//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import type { Disconnect } from "../../../messaging/types";
import { runInThread } from "../../../scheduling/runInThread";
import { type Change, hasSplice, Op } from "../change/Change";
import { keysOf, locate, type Path, stepInto } from "../Path";
import { exportRounded, exportValue, type Reveal } from "../value/exportValue";
import { calls } from "./calls";
import { expectInMemo, type Memo, snapshotAt } from "./snapshots";
import {
	copyOf,
	MOVED,
	REPLACED,
	type Subject,
	watchEntries,
	type Watcher,
	watchSnapshots,
	watchValue,
} from "./Watcher";

/** The watchers of one part and of the parts in it. A change visits only the nodes on its way. */
interface Node {
	watchers: readonly Watcher[];
	readonly children: Map<unknown, Node>;
}

function createNode(): Node {
	return { watchers: [], children: new Map() };
}

function warnNode({ watchers, children }: Node, schema: Schema | undefined, old: unknown, change: Change): void {
	for (const watcher of watchers) watcher.expect(schema, old, change);
	if (children.isEmpty()) return;
	if (change.op === Op.Patch && !hasSplice(change)) {
		for (const part of change.parts!) {
			const child = children.get(part.key);
			if (child === undefined) continue;
			const [inner, value] = stepInto(schema, old, part.key);
			if (inner !== undefined) warnNode(child, inner, value, part);
		}
		return;
	}
	for (const [key, child] of children) {
		const [inner, value] = stepInto(schema, old, key);
		warnNode(child, inner, value, change.op === Op.Patch || change.op === Op.Splice ? MOVED : REPLACED);
	}
}

/** Removes a watcher, and says whether its node is then of no use. */
function removeWatcher(node: Node, keys: readonly defined[], depth: number, watcher: Watcher): boolean {
	if (depth === keys.size()) node.watchers = node.watchers.filter((other) => other !== watcher);
	else if (removeWatcher(node.children.get(keys[depth])!, keys, depth + 1, watcher))
		node.children.delete(keys[depth]);
	return node.watchers.isEmpty() && node.children.isEmpty();
}

/** A wire value as games see it: copies and snapshots of its parts, now and when they change. */
export class View {
	/** Whether anything has observed it or taken a snapshot. Until then it need not be told of changes. */
	public isInUse = false;
	private readonly root = createNode();
	private readonly reveal: Reveal;
	private memo?: Memo;

	/** The server `rounds`, since it keeps what it was given. */
	public constructor(
		private readonly schema: Schema,
		private readonly read: () => unknown,
		private readonly rounds: boolean,
	) {
		this.reveal = rounds ? exportRounded : exportValue;
	}

	public get(path: Path): unknown {
		const [schema, value] = locate(this.schema, this.read(), path);
		return copyOf(this.reveal, schema, value);
	}

	public useMemo(): Memo {
		this.isInUse = true;
		return (this.memo ??= {});
	}

	public snapshot(path: Path): unknown {
		return snapshotAt(this.useMemo(), this.schema, this.read(), path, this.rounds);
	}

	/** Must be told of each change before it is applied to `old`. Afterwards, run the calls. */
	public expect(old: unknown, change: Change): void {
		if (this.memo !== undefined) expectInMemo(this.memo, this.schema, old, change);
		warnNode(this.root, this.schema, old, change);
	}

	public observe(path: Path, callback: Callback): Disconnect {
		const disconnect = this.add(path, watchValue(this.subjectAt(path), callback, false));
		runInThread(() => callback(this.get(path)));
		return disconnect;
	}

	public observeSnapshot(path: Path, callback: Callback): Disconnect {
		const watcher = watchSnapshots(() => this.snapshot(path), callback);
		const disconnect = this.add(path, watcher);
		runInThread(watcher.tell);
		return disconnect;
	}

	public onChange(path: Path, callback: Callback): Disconnect {
		return this.add(path, watchValue(this.subjectAt(path), callback, true));
	}

	public observeEntries(path: Path, callback: Callback): Disconnect {
		const watcher = watchEntries(this.subjectAt(path), callback);
		const disconnect = this.add(path, watcher);
		// To this watcher, all that is there is new.
		watcher.expect(undefined, undefined, REPLACED);
		calls.run();
		return disconnect;
	}

	private subjectAt(path: Path): Subject {
		return { locate: () => locate(this.schema, this.read(), path), reveal: this.reveal };
	}

	private add(path: Path, watcher: Watcher): Disconnect {
		const keys = keysOf(path);
		this.isInUse = true;
		let node = this.root;
		for (const key of keys) {
			if (!node.children.has(key)) node.children.set(key, createNode());
			node = node.children.get(key)!;
		}
		node.watchers = [...node.watchers, watcher];
		return () => {
			if (watcher.isConnected) removeWatcher(this.root, keys, 0, watcher);
			watcher.isConnected = false;
		};
	}
}
