import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { recordViolations, withMember } from "../../support/networkGames";
import { type SeededRandom, seededRandom } from "../../support/seededRandom";
import { batchOf, FIRST_ID, remotesOf, varint } from "../../transport/rawClient";

const FRAMES = 300;
const IDS = 8;
const SECRET_NUMBER = 200;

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
 * is sent a value or an Instance that was only ever hidden from it, or if another player or the server suffers.
 */
export function playHostileClient(seed: number): void {
	const random = seededRandom(seed);
	const network = { latency: random.pick([0, 0.05]), jitter: random.pick([0, 0.05]), loss: random.pick([0, 0.1]) };
	const base = withMember(createGame(2, { network, seed }), (B) =>
		B.defineEntities({
			value: B.struct({ position: B.quantizedVec3(-512, 512, 1 / 4), mark: B.uint8, part: B.inst }),
			interest: { field: "position", radius: 100 },
			smooth: ["position"],
		}),
	);
	const { world, server, onServer, onClients } = base;
	const [hostile, honest] = base.clients;
	const violations = recordViolations(base);
	const createParts = (Name: string) =>
		table.create(4, 0).map(() => server.create("Part", { Name, Parent: server.find("Workspace") }));
	const [openParts, secretParts] = [createParts("Open"), createParts("Secret")];
	for (const { player } of base.clients) onServer.setFocus(player, Vector3.zero);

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
			const [channel, bytes] = [FIRST_ID + random.integer(0, 1), forgeBytes(random)];
			const part = hostile.replicaOf(random.pick(random.pick([openParts, secretParts])));
			if (random.chance(0.3)) remote.FireServer(batchOf([channel, bytes, 1]), [[part]]);
			else remote.FireServer(batchOf([channel, bytes]));
		}
		world.step();
	}
	world.advance(2);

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
