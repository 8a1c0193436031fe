import type { EntitiesOptions } from "../../../src/state/entities/types";
import type { WorldOptions } from "../../../testing";
import { recordViolations } from "../../support/networkGames";
import { type Mob, mobAt, mobGame } from "./entityGame";

export const MAX_SPEED = 16;

/** A game of mobs whose position and yaw are their owners'. The first client owns entity 1. */
export function ownedGame(clients = 2, world?: WorldOptions, options?: Partial<EntitiesOptions<Mob, number>>) {
	const owned = { fields: ["position", "yaw"], maxSpeed: { position: MAX_SPEED } } as const;
	const base = mobGame({ owned, ...options }, clients, world ?? { network: { latency: 0.05 } });
	const violations = recordViolations(base);
	const corrections = new Array<Mob>();
	base.onClient.onCorrected((_, value) => corrections.push(value));
	base.onServer.set(1, mobAt(0));
	base.onServer.setOwner(1, base.client.player);
	base.world.advance(1.5);
	const moveTo = (x: number, y = 0) => base.onClient.update(1, { position: new Vector3(x, y, 0) });
	return { ...base, violations, corrections, moveTo, onOther: base.onClients[1] };
}
