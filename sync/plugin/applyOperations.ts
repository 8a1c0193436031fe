import { type Failure, type InstanceState, isScriptClass, type Operation } from "../shared/protocol";
import { isCurrent, settle, textOf, type Tracked } from "./Tracked";
import type { Tracker } from "./Tracker";

const ChangeHistoryService = game.GetService("ChangeHistoryService");
const ScriptEditorService = game.GetService("ScriptEditorService");

type Problem = Omit<Failure, "index">;

const STALE: Problem = { retry: "later", reason: "it has just changed in Studio" };
const EXCLUDED: Problem = { retry: "never", reason: "the plugin's settings exclude it" };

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
function createInstance(state: InstanceState, parent: Instance, text: string | undefined): Instance | undefined {
	assert(state.className === "Folder" || isScriptClass(state.className), `cannot create a ${state.className}`);
	const instance = new Instance(state.className as "Folder");
	instance.Name = state.name;
	instance.Parent = parent;
	if (text === undefined) return instance;
	const blank = textOf(instance);
	const [succeeded, result] = pcall(() => replaceText(instance, blank, text));
	if (succeeded) return result ? instance : undefined;
	discard(instance, blank);
	error(result, 0);
}

/** A class cannot change, so a new instance takes over all that the two classes share. */
function handOver(old: Instance, replacement: Instance): void {
	for (const [name, value] of old.GetAttributes()) {
		if (name.sub(1, 3) !== "RBX") replacement.SetAttribute(name, value);
	}
	for (const tag of old.GetTags()) replacement.AddTag(tag);
	if (old.IsA("BaseScript") && replacement.IsA("BaseScript")) replacement.Disabled = old.Disabled;
	for (const child of old.GetChildren()) child.Parent = replacement;
	old.Parent = undefined;
}

/** Asked again after each write, which yields: what is put into an instance deleted meanwhile would go with it. */
function canHold(tracker: Tracker, holder: Instance, instance: Instance): boolean {
	return tracker.scope.contains(holder) && !holder.IsDescendantOf(instance);
}

function update(tracker: Tracker, tracked: Tracked, parent: Tracked, state: InstanceState): Problem | undefined {
	const { instance } = tracked;
	const text = isScriptClass(state.className) ? (state.source ?? tracked.text) : undefined;
	if (!canHold(tracker, parent.instance, instance)) return STALE;

	if (instance.ClassName !== state.className) {
		const replacement = createInstance(state, parent.instance, text);
		if (!replacement) return STALE;
		if (!isCurrent(tracked) || !canHold(tracker, replacement, instance)) {
			discard(replacement, text);
			return STALE;
		}
		handOver(instance, replacement);
		settle(tracker.track(replacement, state.id), parent, state.name, text);
		return undefined;
	}
	if (text !== undefined && text !== tracked.text && !replaceText(instance, tracked.text, text)) return STALE;
	// Compared with what was known, so that a rename made while the editor was busy is kept and reported.
	if (parent !== tracked.parent) {
		if (instance.Parent !== tracked.parent?.instance || !canHold(tracker, parent.instance, instance)) return STALE;
		instance.Parent = parent.instance;
	}
	if (state.name !== tracked.name) instance.Name = state.name;
	settle(tracked, parent, state.name, text);
	return undefined;
}

function remove(tracker: Tracker, tracked: Tracked): Problem | undefined {
	const { instance } = tracked;
	const children = instance.GetChildren();
	if (children.some((child) => tracker.scope.excludes(instance, child.Name))) {
		return { retry: "never", reason: "it holds an excluded parent" };
	}
	if (!children.isEmpty() || !tracked.children.isEmpty()) return STALE;
	// Unlike Destroy, this can be undone.
	instance.Parent = undefined;
	tracker.untrack(tracked);
	return undefined;
}

function apply(tracker: Tracker, operation: Operation): Problem | undefined {
	const tracked = tracker.get(operation.id);
	const isKnown = tracked?.revision === operation.revision && isCurrent(tracked);
	if (operation.kind === "create" ? tracked !== undefined : !isKnown) return STALE;
	if (operation.kind === "remove") return remove(tracker, tracked!);

	const parent = tracker.get(operation.parent);
	if (!parent || !tracker.scope.contains(parent.instance)) return STALE;
	if (tracker.scope.excludes(parent.instance, operation.name)) return EXCLUDED;
	if (tracked) return update(tracker, tracked, parent, operation);
	const instance = createInstance(operation, parent.instance, operation.source);
	if (!instance) return STALE;
	settle(tracker.track(instance, operation.id), parent, operation.name, operation.source);
	return undefined;
}

/** Applies changes from disk as one step of the undo history. Returns those that it could not apply. */
export function applyOperations(tracker: Tracker, operations: Operation[], isWanted: () => boolean): Failure[] {
	const recording = ChangeHistoryService.TryBeginRecording("BytelaneSync", "Sync from disk");
	if (recording === undefined) {
		return operations.map((_, index) => ({ index, retry: "later", reason: "Studio is busy or in a playtest" }));
	}
	const failures: Failure[] = [];
	operations.forEach((operation, index) => {
		if (!isWanted()) return;
		const [succeeded, result] = pcall(() => apply(tracker, operation));
		const problem: Problem | undefined = succeeded ? result : { retry: "never", reason: tostring(result) };
		if (problem) failures.push({ index, ...problem });
		// Stores new ids, and reports anything that came out other than asked.
		const tracked = tracker.get(operation.id);
		if (tracked) tracker.mark(tracked.instance, false);
	});
	ChangeHistoryService.FinishRecording(recording, Enum.FinishRecordingOperation.Commit);
	return failures;
}
