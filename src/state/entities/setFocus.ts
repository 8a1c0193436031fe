import { loadLater } from "../../loading/loadLater";
import { belongsTo, currentSide } from "../../transport";
import type * as Focus from "./server/focus";

const focus = loadLater<typeof Focus>("state/entities/server/focus");

/** Says where a player looks from, in every set that has no focus for them. With nil it is their character. Server only. */
export function setFocus(player: Player, position: Vector3 | Vector2 | undefined): void {
	if (currentSide() === "client") belongsTo("server", "setFocus")();
	if (currentSide() === "server") focus().setSharedFocus(player, position);
}
