import { type Failure, type InstanceState, isScriptClass, type Operation } from "../shared/protocol";
import { BatchReport } from "./BatchReport";
import { sendableName } from "./changeMessages";
import { handOver, type Removals } from "./removals";
import { sandboxLeft } from "./sandbox";
import { isCurrent, settle, textOf, type Tracked } from "./Tracked";
import type { Tracker } from "./Tracker";

const ChangeHistoryService = game.GetService("ChangeHistoryService");
const ScriptEditorService = game.GetService("ScriptEditorService");

type Problem = Omit<Failure, "index">;

interface Batch {
	tracker: Tracker;
	removals: Removals;
	report: BatchReport;
}

const MAX_NAME_LENGTH = 100;

const LONG_NAME: Problem = {
	retry: "never",
	reason: `its name is over Roblox's limit of ${MAX_NAME_LENGTH} characters`,
};
const STALE: Problem = { retry: "later", reason: "it has just changed in Studio" };
const EXCLUDED: Problem = { retry: "never", reason: "the plugin's settings exclude it" };
const PACKAGE: Problem = { retry: "never", reason: "it is a whole package, which only Studio can delete or replace" };

/** Replaces the text unless someone has typed since `expected`. Assigning `Source` would fail for a long script. */
function replaceText(instance: Instance, expected: string | undefined, text: string): boolean {
	let isReplaced = false;
	// The editor runs the callback again if it was ahead, so the last run decides.
	ScriptEditorService.UpdateSourceAsync(instance as LuaSourceContainer, (current: string) => {
		isReplaced = current === expected;
		return isReplaced ? text : undefined;
	});
	return isReplaced;
}

/** Takes back an instance that was just made, unless someone has already put work into it. */
function discard(instance: Instance, text: string | undefined): void {
	if (instance.Parent === undefined) return;
	if (textOf(instance) === text && instance.GetChildren().isEmpty()) instance.Parent = undefined;
}

/** Returns nothing if someone typed in the new script first, which makes it theirs. */
function createInstance(
	batch: Batch,
	state: InstanceState,
	parent: Instance,
	text?: string,
	replacing?: Instance,
): Instance | undefined {
	assert(state.className === "Folder" || isScriptClass(state.className), `cannot create a ${state.className}`);
	const instance = batch.removals.revive(state, parent, replacing);
	if (text === undefined) return instance;
	const before = textOf(instance);
	const [succeeded, result] = pcall(() => before === text || replaceText(instance, before, text));
	if (succeeded) return result ? instance : undefined;
	discard(instance, before);
	error(result, 0);
}

/** Asked again after each write, which yields: what is put into an instance deleted meanwhile would go with it. */
function canHold(tracker: Tracker, holder: Instance, instance: Instance): boolean {
	return tracker.scope.contains(holder) && !holder.IsDescendantOf(instance);
}

function replace(
	batch: Batch,
	tracked: Tracked,
	parent: Tracked,
	state: InstanceState,
	text?: string,
): Problem | undefined {
	const { tracker, removals, report } = batch;
	const { instance, id } = tracked;
	if (instance.FindFirstChildOfClass("PackageLink")) return PACKAGE;
	const replacement = createInstance(batch, state, parent.instance, text, instance);
	if (!replacement) return STALE;
	if (!isCurrent(tracked) || !canHold(tracker, replacement, instance)) {
		discard(replacement, text);
		return STALE;
	}
	if (state.name === sendableName(instance.Name)) replacement.Name = instance.Name;
	report.add(
		"replaced",
		`${instance.ClassName} ${instance.GetFullName()} to ${state.className} ${replacement.GetFullName()}`,
	);
	handOver(instance, replacement);
	removals.remove(instance, id);
	removals.forget(id, state.className);
	settle(tracker.track(replacement, id), parent, replacement.Name, text);
	return undefined;
}

function update(batch: Batch, tracked: Tracked, parent: Tracked, state: InstanceState): Problem | undefined {
	const { tracker, report } = batch;
	const { instance } = tracked;
	const text = isScriptClass(state.className) ? (state.source ?? tracked.text) : undefined;
	if (!canHold(tracker, parent.instance, instance)) return STALE;
	if (instance.ClassName !== state.className) return replace(batch, tracked, parent, state, text);

	if (text !== undefined && text !== tracked.text && !replaceText(instance, tracked.text, text)) return STALE;
	const fullName = instance.GetFullName();
	// Compared with what was known, so that a rename made while the editor was busy is kept and reported.
	if (parent !== tracked.parent) {
		if (instance.Parent !== tracked.parent?.instance || !canHold(tracker, parent.instance, instance)) return STALE;
		instance.Parent = parent.instance;
	}
	// The daemon knows a name that is not UTF-8 only by its stand-in.
	const name = state.name === sendableName(tracked.name!) ? tracked.name! : state.name;
	if (name !== tracked.name) instance.Name = name;
	if (parent !== tracked.parent || name !== tracked.name) {
		report.add("moved", `${instance.ClassName} ${fullName} to ${instance.GetFullName()}`);
	}
	settle(tracked, parent, name, text);
	return undefined;
}

function create(batch: Batch, parent: Tracked, state: InstanceState): Problem | undefined {
	const { tracker, removals, report } = batch;
	const instance = createInstance(batch, state, parent.instance, state.source);
	if (!instance) return STALE;
	if (removals.has(state)) report.add("returned", `${state.className} ${instance.GetFullName()}`);
	removals.forget(state.id, state.className);
	const name = state.name === sendableName(instance.Name) ? instance.Name : state.name;
	settle(tracker.track(instance, state.id), parent, name, state.source);
	return undefined;
}

function remove({ tracker, removals, report }: Batch, tracked: Tracked): Problem | undefined {
	const { instance } = tracked;
	const children = instance.GetChildren();
	if (children.some((child) => tracker.scope.excludes(instance, child.Name))) {
		return { retry: "never", reason: "it holds an excluded parent" };
	}
	if (!children.isEmpty() || !tracked.children.isEmpty()) return STALE;
	report.add("removed", `${instance.ClassName} ${instance.GetFullName()}`);
	removals.remove(instance, tracked.id);
	tracker.untrack(tracked);
	return undefined;
}

function apply(batch: Batch, operation: Operation): Problem | undefined {
	const { tracker } = batch;
	const tracked = tracker.get(operation.id);
	const isKnown = tracked?.revision === operation.revision && isCurrent(tracked);
	if (operation.kind === "create" ? tracked !== undefined : !isKnown) return STALE;
	if (operation.kind === "remove") return remove(batch, tracked!);

	const parent = tracker.get(operation.parent);
	if (!parent || !tracker.scope.contains(parent.instance)) return STALE;
	if (tracker.scope.excludes(parent.instance, operation.name)) return EXCLUDED;
	const isNewName = !tracked || operation.name !== sendableName(tracked.name!);
	if (isNewName && (utf8.len(operation.name)[0] as number) > MAX_NAME_LENGTH) return LONG_NAME;
	if (!tracked) return create(batch, parent, operation);

	const sandbox = sandboxLeft(tracked.instance.Parent, parent.instance);
	const problem = update(batch, tracked, parent, operation);
	if (sandbox && !problem)
		batch.report.add(
			"freed",
			`${parent.instance.GetFullName()}.${operation.name}, out of ${sandbox.GetFullName()}`,
		);
	return problem;
}

/** Applies changes from disk inside one recording of the undo history. Returns those that it could not apply. */
export function applyOperations(
	tracker: Tracker,
	removals: Removals,
	operations: Operation[],
	isWanted: () => boolean,
): Failure[] {
	const recording = ChangeHistoryService.TryBeginRecording("BytelaneSync", "Sync from disk");
	if (recording === undefined) {
		return operations.map((_, index) => ({ index, retry: "whenIdle", reason: "Studio is busy or in a playtest" }));
	}
	const batch = { tracker, removals, report: new BatchReport() };
	const failures: Failure[] = [];
	operations.forEach((operation, index) => {
		if (!isWanted()) return;
		const [succeeded, result] = pcall(() => apply(batch, operation));
		const problem: Problem | undefined = succeeded ? result : { retry: "never", reason: tostring(result) };
		if (problem) failures.push({ index, ...problem });
		// Stores new ids, and reports anything that came out other than asked.
		const tracked = tracker.get(operation.id);
		if (tracked) tracker.mark(tracked.instance, false);
	});
	ChangeHistoryService.FinishRecording(recording, Enum.FinishRecordingOperation.Commit);
	batch.report.print();
	return failures;
}
