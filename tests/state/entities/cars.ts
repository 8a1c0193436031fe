import type { Bytelane } from "../../support/createGame";
import { findDifference } from "../../support/expectEqual";
import type { Check } from "./Herd";

// Each player of the soak run owns a car, which has their UserId, and sees those of the few who park nearby.

const SPELL_SECONDS = 3;

export const defineCars = (B: Bytelane) =>
	B.defineEntities({
		value: B.struct({
			position: B.quantizedVec3(-2048, 2048, 1 / 8),
			horn: B.string,
			driver: B.optional(B.player),
		}),
		rate: 10,
		interest: { field: "position", radius: 40 },
		smooth: ["position"],
		owned: { fields: ["position", "horn"], maxSpeed: { position: 30 } },
	});

export type Cars = ReturnType<typeof defineCars>;

const homeOf = ({ UserId }: Player) => new Vector3((UserId % 60) * 30, 0, 0);

export function giveCar(cars: Cars, player: Player): void {
	cars.set(player.UserId, { position: homeOf(player), horn: "", driver: player });
	cars.setOwner(player.UserId, player);
	cars.setFocus(player, homeOf(player));
}

/** Drives within a second's reach of home, so that no stall is a reason for a correction. It rests half the time. */
export function drive(cars: Cars, player: Player, now: number): void {
	if (cars.getOwner(player.UserId) === undefined || (now + player.UserId).idiv(SPELL_SECONDS) % 2 === 0) return;
	const position = homeOf(player).add(new Vector3(math.sin(now / 4), 0, math.cos(now / 4)).mul(5));
	cars.update(player.UserId, { position, horn: `${now.idiv(2)}` });
}

/** Checks, once all is still, that a client has the server's value of its own car and of each other that it sees. */
export function compareCars(onServer: Cars, onClient: Cars, player: Player, check: Check): void {
	check(onClient.getOwner(player.UserId)?.UserId === player.UserId, () => `${player.Name} does not own their car`);
	const plain = (cars: Cars, id: number) => {
		const car = cars.get(id);
		return car && [car.position, car.horn, car.driver?.Name ?? ""];
	};
	// The others may have left just now.
	for (const id of onClient.ids().filter((each) => onServer.get(each) !== undefined)) {
		const difference = findDifference(plain(onClient, id), plain(onServer, id));
		check(difference === undefined, () => `${player.Name} differs on car ${id}: ${difference}`);
	}
}
