import type { Peer } from "../../testing";
import type { Editor } from "./Editor";

/** An instance as a place file would hold it. */
export interface SavedInstance {
	className: string;
	name: string;
	source?: string;
	attributes?: Map<string, AttributeValue>;
	children?: SavedInstance[];
}

export function save(instance: Instance, editor: Editor): SavedInstance {
	const attributes = instance.GetAttributes();
	return {
		className: instance.ClassName,
		name: instance.Name,
		source: instance.IsA("LuaSourceContainer") ? editor.textOf(instance) : undefined,
		attributes: attributes.isEmpty() ? undefined : attributes,
		children: instance.GetChildren().map((child) => save(child, editor)),
	};
}

export function load(saved: SavedInstance, parent: Instance, peer: Peer): void {
	const instance =
		parent === peer.game
			? peer.game.GetService(saved.className as keyof Services)
			: peer.create(saved.className, { Name: saved.name, Source: saved.source, Parent: parent });
	saved.attributes?.forEach((value, name) => instance.SetAttribute(name, value));
	for (const child of saved.children ?? []) load(child, instance, peer);
}
