import { type Place, ROOT_ID } from "../shared/protocol";

const HttpService = game.GetService("HttpService");
/** It is saved with the place and never reaches players. */
const ServerStorage = game.GetService("ServerStorage");

const PLACE_ATTRIBUTE = "BytelaneSyncPlace";

export function asId(value: unknown): string | undefined {
	const isId = typeIs(value, "string") && value.size() <= 64 && value.match("^[%w_%-]+$")[0] !== undefined;
	return isId && value !== ROOT_ID ? value : undefined;
}

/** Whether this is the Folder in which the plugin keeps all that it adds to a place. */
export function isStore(instance: Instance, parent: Instance): boolean {
	return parent === ServerStorage && instance.GetAttribute(PLACE_ATTRIBUTE) !== undefined;
}

/** There are several if two people in Team Create first connected at the same moment. */
export function findStores(): Instance[] {
	return ServerStorage.GetChildren().filter((child) => isStore(child, ServerStorage));
}

/** Whether the place has its key, and so its ids, in attributes of its own instances, as with protocol 1. */
export function hasOldKey(): boolean {
	return ServerStorage.GetAttribute(PLACE_ATTRIBUTE) !== undefined;
}

export function describePlace(): Place {
	const holder = findStores()[0] ?? ServerStorage;
	const key = asId(holder.GetAttribute(PLACE_ATTRIBUTE)) ?? HttpService.GenerateGUID(false);
	return { key, placeId: game.PlaceId, name: game.Name };
}

/** Returns a function that gives the store, and makes it again if someone has deleted it. */
export function openStore(place: Place): () => Instance {
	let store = findStores()[0] as Instance | undefined;
	const get = () => {
		if (store?.Parent === ServerStorage) return store;
		store = new Instance("Folder");
		store.Name = "BytelaneSync";
		store.SetAttribute(PLACE_ATTRIBUTE, place.key);
		store.Parent = ServerStorage;
		return store;
	};
	get().SetAttribute(PLACE_ATTRIBUTE, place.key);
	ServerStorage.SetAttribute(PLACE_ATTRIBUTE, undefined);
	return get;
}
