import type { Client, World } from "../../../testing";
import type { SeededRandom } from "../../support/seededRandom";

/** Has a client drop, delay and alter what it sends unreliably, and acknowledge what it never got. Returns a stop. */
export function lieAboutAcknowledgements(world: World, liar: Client, random: SeededRandom): () => void {
	return world.intercept(({ client, direction, reliable, args }) => {
		const batch = args[0];
		if (client !== liar || reliable || !typeIs(batch, "buffer") || buffer.len(batch) < 3) return;
		if (direction === "toClient") return random.chance(0.7);
		// Past the id and the length, so that the lie is heard.
		const at = random.integer(2, buffer.len(batch) - 1);
		buffer.writeu8(batch, at, buffer.readu8(batch, at) + random.integer(-2, 2));
		return random.chance(0.2) ? false : random.number(0, 0.5);
	});
}
