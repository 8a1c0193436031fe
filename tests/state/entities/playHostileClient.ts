import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { recordViolations, withMember } from "../../support/networkGames";
import { type SeededRandom, seededRandom } from "../../support/seededRandom";
import { batchOf, FIRST_ID, remotesOf, varint } from "../../transport/rawClient";

const FRAMES = 300;
const IDS = 8;
const SECRET_NUMBER = 200;
const MAX_SPEED = 10;
// One entity is the hostile client's own, and one the honest client's.
const [HOSTILE_ID, HONEST_ID] = [100, 101];

function instancesIn(value: unknown, found: Set<Instance>): void {
	if (typeIs(value, "Instance")) found.add(value);
	else if (typeIs(value, "table")) for (const [, item] of value as Map<unknown, unknown>) instancesIn(item, found);
}

/** Mostly small numbers, which name slots, sequences, versions and Instances. */
function forgeBytes(random: SeededRandom): string {
	if (random.chance(0.3)) return buffer.tostring(random.bytes(random.integer(0, 16)));
	const numbers = table.create(random.integer(0, 4), 0).map(() => random.integer(0, random.pick([2, 12, 120])));
	return numbers.map(varint).join("");
}

/**
 * Plays a set whose entities come, go and hide, with a client that forges every kind of message. Raises if that client
 * is sent a value or an Instance that was only ever hidden from it, if it moves what it may not, or if another player suffers.
 */
export function playHostileClient(seed: number): void {
	const random = seededRandom(seed);
	const network = { latency: random.pick([0, 0.05]), jitter: random.pick([0, 0.05]), loss: random.pick([0, 0.1]) };
	const base = withMember(createGame(2, { network, seed }), (B) =>
		B.defineEntities({
			value: B.struct({
				position: B.quantizedVec3(-512, 512, 1 / 4),
				mark: B.uint8,
				part: B.inst,
				note: B.optional(B.string),
			}),
			interest: { field: "position", radius: 100 },
			smooth: ["position"],
			owned: { fields: ["position", "note"], maxSpeed: { position: MAX_SPEED } },
		}),
	);
	const { world, server, onServer, onClients } = base;
	const [hostile, honest] = base.clients;
	const violations = recordViolations(base);
	const createParts = (Name: string) =>
		table.create(4, 0).map(() => server.create("Part", { Name, Parent: server.find("Workspace") }));
	const [openParts, secretParts] = [createParts("Open"), createParts("Secret")];
	for (const { player } of base.clients) onServer.setFocus(player, Vector3.zero);

	for (const [id, { player }] of [
		[HOSTILE_ID, hostile],
		[HONEST_ID, honest],
	] as const) {
		onServer.set(id, { position: Vector3.zero, mark: 0, part: undefined });
		onServer.setOwner(id, player);
	}
	world.advance(1);
	let [travelled, place] = [0, Vector3.zero];
	// Its library's own moves are damaged too, which reaches further than bytes at random do.
	world.intercept(({ client, direction, args }) => {
		const batch = args[0];
		if (client !== hostile || direction !== "toServer" || !typeIs(batch, "buffer") || !random.chance(0.3)) return;
		const at = random.integer(math.min(2, buffer.len(batch) - 1), buffer.len(batch) - 1);
		buffer.writeu8(batch, at, buffer.readu8(batch, at) ^ (1 << random.integer(0, 7)));
	});

	const [sent, marks] = [new Set<Instance>(), new Set<number>()];
	world.intercept(({ client, direction, args }) => {
		if (client === hostile && direction === "toClient") instancesIn(args, sent);
	});
	const { onAdded, onChanged, onRemoved } = onClients[0];
	for (const listen of [onAdded, onChanged, onRemoved]) listen((_, { mark }) => marks.add(mark));

	const remotes = remotesOf(hostile);
	for (const _ of $range(1, FRAMES)) {
		const id = random.integer(1, IDS);
		const kind = random.pick(["open", "open", "open", "hidden", "far"]);
		const position = new Vector3(random.integer(-20, 20) + (kind === "far" ? 400 : 0), 0, 0);
		if (kind === "open") {
			onServer.set(id, { position, mark: random.integer(0, 100), part: random.pick(openParts) });
		} else {
			onServer.set(kind === "far" ? -id : id, { position, mark: SECRET_NUMBER, part: random.pick(secretParts) });
		}
		if (kind !== "far") onServer.setAudience(id, kind === "hidden" ? { except: [hostile.player] } : undefined);
		if (random.chance(0.1)) onServer.remove(random.integer(1, IDS));

		for (const _ of $range(1, random.integer(0, 4))) {
			const remote = random.pick([remotes.reliable, remotes.unreliable]);
			const [channel, bytes] = [FIRST_ID + random.integer(0, 2), forgeBytes(random)];
			const part = hostile.replicaOf(random.pick(random.pick([openParts, secretParts])));
			if (random.chance(0.3)) remote.FireServer(batchOf([channel, bytes, 1]), [[part]]);
			else remote.FireServer(batchOf([channel, bytes]));
		}
		const own = onClients[0].get(HOSTILE_ID);
		if (own !== undefined && onClients[0].getOwner(HOSTILE_ID) !== undefined) {
			const position = new Vector3(math.clamp(own.position.X + random.integer(-1, 2) / 4, -400, 400), 0, 0);
			onClients[0].update(HOSTILE_ID, { position, note: `${random.integer(0, 3)}` });
		}
		world.step();
		travelled += onServer.get(HOSTILE_ID)!.position.sub(place).Magnitude;
		place = onServer.get(HOSTILE_ID)!.position;
	}
	world.advance(2);

	const allowed = MAX_SPEED * (FRAMES / 60 + 1) * 1.05;
	expectEqual(
		[travelled <= allowed, onServer.get(HONEST_ID)],
		[true, { position: Vector3.zero, mark: 0 }],
		`seed ${seed}`,
	);
	const leaked = [...sent].filter(({ Name }) => Name === "Secret");
	const blamed = violations.filter(({ player }) => player !== hostile.player);
	expectEqual([leaked, marks.has(SECRET_NUMBER), blamed, world.errors], [[], false, [], []], `seed ${seed}`);
	expectEqual([sent.size() > 0, violations.size() > 0], [true, true], `seed ${seed} tried nothing`);
	for (const id of $range(1, IDS)) {
		const value = onServer.get(id);
		const expected = value && { ...value, part: honest.replicaOf(value.part!) };
		expectEqual(onClients[1].get(id), expected, `seed ${seed}, entity ${id}`);
	}
}
