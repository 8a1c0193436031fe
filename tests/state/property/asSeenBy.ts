import type { GameClient } from "../../support/createGame";

/** A server's value with the client's own Instances in it. */
export function asSeenBy(client: GameClient, value: unknown): unknown {
	if (typeIs(value, "Instance")) return client.replicaOf(value);
	if (!typeIs(value, "table")) return value;
	const seen = new Map<unknown, unknown>();
	for (const [key, item] of value as Map<unknown, unknown>) seen.set(asSeenBy(client, key), asSeenBy(client, item));
	return seen;
}
