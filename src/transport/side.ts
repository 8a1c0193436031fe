import { raise } from "../codec/raise";

export type Side = "server" | "client" | "edit";

// Settled once, because pausing a play test also makes IsRunning false.
let side: Side | undefined;

export function currentSide(): Side {
	if (side === undefined) {
		const runService = game.GetService("RunService");
		side = !runService.IsClient() ? "server" : runService.IsRunning() ? "client" : "edit";
	}
	return side;
}

/** A function that raises because `name` was called on the other side than `owner`. */
export function belongsTo(owner: "server" | "client", name: string): () => never {
	return () => raise(`${name} belongs to the ${owner}, and was called on the ${currentSide()}.`);
}

export function isPlayer(value: unknown): value is Player {
	return typeIs(value, "Instance") && value.IsA("Player");
}
