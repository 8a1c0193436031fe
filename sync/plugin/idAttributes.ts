// With protocol 1, ids were attributes of the game's own instances. They are read once and then taken away.
import { isPlaceService, isReadable } from "./Scope";
import { DEFAULT_ID_ATTRIBUTE } from "./settings";
import { asId } from "./store";

function isInPackage(instance: Instance | undefined): boolean {
	if (instance === undefined || instance === game) return false;
	return instance.FindFirstChildOfClass("PackageLink") !== undefined || isInPackage(instance.Parent);
}

/** Under a name of the user's choice, only a GUID is surely not the game's own value. */
function idIn(instance: Instance, attribute: string): string | undefined {
	const id = asId(instance.GetAttribute(attribute));
	return attribute === DEFAULT_ID_ATTRIBUTE || id?.size() === 36 ? id : undefined;
}

/** Returns the id that an instance carried. Inside a package it stays, since removing it would modify the package. */
export function takeIdAttribute(instance: Instance, attribute: string): string | undefined {
	let found: string | undefined;
	for (const name of attribute === DEFAULT_ID_ATTRIBUTE ? [attribute] : [DEFAULT_ID_ATTRIBUTE, attribute]) {
		const id = idIn(instance, name);
		if (id !== undefined && !isInPackage(instance)) instance.SetAttribute(name, undefined);
		found = id ?? found;
	}
	return found;
}

/** Copies carried their ids into services and parents that are not synced. */
export function removeIdAttributes(attribute: string): void {
	for (const service of game.GetChildren().filter(isPlaceService)) {
		for (const instance of service.GetDescendants()) if (isReadable(instance)) takeIdAttribute(instance, attribute);
	}
}
