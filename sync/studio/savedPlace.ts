import type { Peer } from "../../testing";
import type { Editor } from "./Editor";
import type { Sandboxes } from "./Sandboxes";

/** An instance as a place file would hold it. */
export interface SavedInstance {
	className: string;
	name: string;
	source?: string;
	attributes?: Map<string, AttributeValue>;
	tags?: string[];
	disabled?: boolean;
	runContext?: string;
	sandboxed?: boolean;
	capabilities?: string;
	/** A StringValue's text, or the `referent` of what an ObjectValue holds. */
	value?: string;
	referent?: string;
	children?: SavedInstance[];
}

export function savePlace(root: Instance, editor: Editor): SavedInstance[] {
	const save = (instance: Instance): SavedInstance => {
		const [attributes, tags] = [instance.GetAttributes(), instance.GetTags()];
		const target = instance.IsA("ObjectValue") ? instance.Value?.GetDebugId(4) : undefined;
		const { names } = instance.Capabilities as unknown as { names: string };
		return {
			className: instance.ClassName,
			name: instance.Name,
			source: instance.IsA("LuaSourceContainer") ? editor.textOf(instance) : undefined,
			attributes: attributes.isEmpty() ? undefined : attributes,
			tags: tags.isEmpty() ? undefined : tags,
			disabled: (instance.IsA("BaseScript") && instance.Disabled) || undefined,
			runContext: instance.IsA("Script") ? instance.RunContext.Name : undefined,
			sandboxed: instance.Sandboxed || undefined,
			capabilities: names === "" ? undefined : names,
			value: instance.IsA("StringValue") ? instance.Value : target,
			referent: instance.GetDebugId(4),
			children: instance.GetChildren().map(save),
		};
	};
	return root.GetChildren().map(save);
}

export function loadPlace(services: SavedInstance[], peer: Peer, sandboxes: Sandboxes): void {
	const byReferent = new Map<string, Instance>();
	const references = new Map<ObjectValue, string>();
	const load = (saved: SavedInstance, parent: Instance) => {
		const { className, name, source, disabled, runContext, value, referent } = saved;
		const properties = {
			Name: name,
			Source: source,
			Disabled: disabled,
			RunContext: Enum.RunContext.GetEnumItems().find((item) => item.Name === runContext),
			Value: className === "StringValue" ? value : undefined,
			Parent: parent,
		};
		const instance =
			parent === peer.game
				? peer.game.GetService(className as keyof Services)
				: peer.create(className, properties);
		if (saved.sandboxed) instance.Sandboxed = true;
		if (saved.capabilities !== undefined) instance.Capabilities = sandboxes.setOf(saved.capabilities) as never;
		saved.attributes?.forEach((attribute, key) => instance.SetAttribute(key, attribute));
		for (const tag of saved.tags ?? []) instance.AddTag(tag);
		if (referent !== undefined) byReferent.set(referent, instance);
		if (value !== undefined && instance.IsA("ObjectValue")) references.set(instance, value);
		for (const child of saved.children ?? []) load(child, instance);
	};
	for (const service of services) load(service, peer.game);
	for (const [holder, referent] of references) holder.Value = byReferent.get(referent);
}
