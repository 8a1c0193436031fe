import type { ClassDefinition, ClassDefinitions } from "../instances/ClassTable";
import { refuseInParallel } from "../runtime/phase";
import { guarded } from "../runtime/varargs";

/** Of the simulated methods, those that Roblox's reference marks as safe in a parallel phase. Any other is unsafe. */
// prettier-ignore
const SAFE_METHODS: Record<string, ReadonlyArray<string> | undefined> = {
	Actor: ["BindToMessage", "BindToMessageParallel", "SendMessage"],
	BindableEvent: ["Fire"],
	CollectionService: ["GetTagged"],
	DataModel: ["FindService"],
	HttpService: ["GenerateGUID", "JSONDecode", "JSONEncode"],
	Instance: [
		"FindFirstAncestor", "FindFirstAncestorOfClass", "FindFirstAncestorWhichIsA", "FindFirstChild",
		"FindFirstChildOfClass", "FindFirstChildWhichIsA", "GetActor", "GetAttribute", "GetAttributes", "GetChildren",
		"GetDescendants", "GetFullName", "GetTags", "HasTag", "IsAncestorOf", "IsDescendantOf",
	],
	Object: ["IsA"],
	Players: ["GetPlayerByUserId", "GetPlayers"],
	PVInstance: ["GetPivot"],
	RunService: ["IsClient", "IsEdit", "IsRunMode", "IsServer", "IsStudio"],
	Workspace: ["GetServerTimeNow"],
};

/** The same classes, with methods that raise in a parallel phase unless they are safe there. */
export function guardUnsafeMethods(definitions: ClassDefinitions): ClassDefinitions {
	const classes: Record<string, ClassDefinition> = {};
	for (const [className, definition] of pairs(definitions)) {
		const methods: Record<string, Callback> = {};
		for (const [name, method] of pairs(definition.methods ?? methods)) {
			const isSafe = SAFE_METHODS[className]?.includes(name) ?? false;
			methods[name] = isSafe ? method : guarded(refuseInParallel, `${className}.${name}`, method);
		}
		classes[className] = { ...definition, methods };
	}
	return classes;
}
