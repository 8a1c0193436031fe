import { type Place, ROOT_ID } from "../shared/protocol";
import type { Tracked } from "./Tracked";

const HttpService = game.GetService("HttpService");
const PLACE_ATTRIBUTE = "BytelaneSyncPlace";

// Kept between connections: a copy carries its original's attribute, and only this tells the two apart.
const idOf = new Map<Instance, string>();
const holderOf = new Map<string, Instance>();

function storedId(instance: Instance, attribute: string): string | undefined {
	const id = instance.GetAttribute(attribute);
	return typeIs(id, "string") && id !== ROOT_ID && id.size() <= 64 && id.match("^[%w_%-]+$")[0] !== undefined
		? id
		: undefined;
}

export function bindId(instance: Instance, id: string): void {
	const previous = holderOf.get(id);
	if (previous) idOf.delete(previous);
	releaseId(instance);
	idOf.set(instance, id);
	holderOf.set(id, instance);
}

export function releaseId(instance: Instance): void {
	const id = idOf.get(instance);
	if (id !== undefined) holderOf.delete(id);
	idOf.delete(instance);
}

export function releaseIdsOutsidePlace(): void {
	for (const [instance] of idOf) if (!instance.IsDescendantOf(game)) releaseId(instance);
}

/**
 * Returns the id of each instance. One stored in an attribute is used only if nothing else has it: where several do,
 * the original cannot be told from its copies, so all get new ids and the daemon matches them by name.
 */
export function assignIds(instances: Instance[], attribute: string): string[] {
	const claims = new Map<string, number>();
	const unknown = instances.filter((instance) => !idOf.has(instance));
	for (const instance of unknown) {
		const id = storedId(instance, attribute);
		if (id !== undefined) claims.set(id, (claims.get(id) ?? 0) + 1);
	}
	for (const instance of unknown) {
		const id = instance.Parent === game ? instance.ClassName : storedId(instance, attribute);
		const isOwn = id !== undefined && (claims.get(id) ?? 1) === 1 && !holderOf.has(id);
		bindId(instance, isOwn ? id : HttpService.GenerateGUID(false));
	}
	return instances.map((instance) => idOf.get(instance)!);
}

/** Saves the ids of a script and its ancestors, except inside a package, which would then count as modified. */
export function storeIds(tracked: Tracked, attribute: string): void {
	const { instance, id, parent } = tracked;
	if (!parent) return;
	storeIds(parent, attribute);
	if (tracked.storage !== undefined) return;
	const isInPackage = parent.storage === "package" || instance.FindFirstChildOfClass("PackageLink") !== undefined;
	tracked.storage = isInPackage ? "package" : "stored";
	if (!isInPackage && instance.GetAttribute(attribute) !== id) instance.SetAttribute(attribute, id);
}

export function describePlace(): Place {
	const key = storedId(game.GetService("ServerStorage"), PLACE_ATTRIBUTE) ?? HttpService.GenerateGUID(false);
	return { key, placeId: game.PlaceId, name: game.Name };
}

/** The key sits on ServerStorage, which is saved with the place and never reaches players. */
export function storePlaceKey(place: Place): void {
	const holder = game.GetService("ServerStorage");
	if (holder.GetAttribute(PLACE_ATTRIBUTE) !== place.key) holder.SetAttribute(PLACE_ATTRIBUTE, place.key);
}
