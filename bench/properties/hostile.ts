//!native
//!optimize 2
import type * as Transport from "../../src/transport";
import type * as ClientTransport from "../../src/transport/client";
import type { Host } from "../engine/Host";
import { LeanGame, type LeanSide } from "../engine/LeanGame";
import { UNMETERED } from "../measure/Meter";
import { Stopwatch } from "../measure/Stopwatch";
import { idOf, makeItems } from "./items";
import type { PropertyJob, PropertyLap } from "./job";
import { type Bytelane, type Entrant, expectShown } from "./Match";

const PLAYERS = 6;
const SECONDS = 30;
const PROPERTIES = 20;
const ENTRIES = 2500;
const [RESTING, MOVING] = [5000, 300];
const FRAMES_PER_SECOND = 60;
// As often as the transport lets a property's requests through, and as many ids as one may name.
const FRAMES_BETWEEN_REQUESTS = 8;
const FOR_INSTANCES = string.char(8) + string.char(255, 127).rep(128);

/** What the first player's client does besides playing. */
interface Tactic {
	readonly name: string;
	readonly requests: readonly string[];
	readonly isSilent: boolean;
}

const TACTICS: readonly Tactic[] = [
	{ name: "is honest", requests: [], isSilent: false },
	{ name: "asks for whole values", requests: [""], isSilent: false },
	{ name: "asks for Instances", requests: [FOR_INSTANCES], isSilent: false },
	{ name: "never acknowledges", requests: [], isSilent: true },
	{ name: "does all three", requests: ["", FOR_INSTANCES], isSilent: true },
];

function defineNet(B: Bytelane) {
	const properties = new Array<number>(PROPERTIES, 0).map(
		(_, index) =>
			B.defineNamespace(`P${index}`, () => ({ It: B.defineProperty({ value: B.auto, default: {} }) })).It,
	);
	const { Mobs } = B.defineNamespace("Scene", () => ({
		Mobs: B.defineEntities({ value: B.struct({ x: B.float32, z: B.float32 }) }),
	}));
	return { properties, Mobs };
}

/** A second of a busy game. Only the server's receiving and sending are timed, and not the game's own changes. */
function hostileEntrant(host: Host, job: PropertyJob, { name, requests, isSilent }: Tactic): Entrant {
	const world = new LeanGame(host, job.mode === "native", { players: PLAYERS, clients: PLAYERS });
	const { server, clients, network, players } = world;
	const defineOn = (side: LeanSide) => defineNet(side.requirePath("Bytelane") as Bytelane);
	const net = defineOn(server);
	const onClients = clients.map(defineOn);
	(server.requirePath("Bytelane") as Bytelane).onViolation(({ player }) =>
		assert(player === (players[0] as unknown)),
	);
	if (isSilent) network.loses = ({ route, player }) => route.toServer && player === players[0];
	world.greet();
	const items = makeItems(ENTRIES);
	for (const property of net.properties) property.set(items);
	for (const id of $range(1, RESTING + MOVING)) net.Mobs.set(id, { x: id, z: 0 });

	const { createByteChannel, FIRST_CHANNEL_ID } = clients[0].requirePath("Bytelane", "transport") as typeof Transport;
	const { sendEncoded } = clients[0].requirePath("Bytelane", "transport", "client") as typeof ClientTransport;
	const channels = net.properties.map((_, index) =>
		createByteChannel({
			id: FIRST_CHANNEL_ID + index,
			name,
			reliability: "reliable",
			acceptsClients: true,
			deliver: () => {},
		}),
	);
	let frame = 0;
	const entrant: Entrant = {
		contestant: name,
		size: PLAYERS,
		world,
		frame(meter) {
			for (const _ of $range(1, FRAMES_PER_SECOND)) {
				frame += 1;
				net.properties[frame % PROPERTIES].at(idOf(1 + (frame % ENTRIES)), "level").set(100 + frame);
				if (frame % 3 === 0) for (const id of $range(1, MOVING)) net.Mobs.set(id, { x: id, z: frame });
				if (!requests.isEmpty() && frame % FRAMES_BETWEEN_REQUESTS === 0) {
					const bytes = buffer.fromstring(requests[(frame / FRAMES_BETWEEN_REQUESTS) % requests.size()]);
					for (const channel of channels) sendEncoded(channel, { bytes, references: {}, referenceCount: 0 });
				}
				network.carry();
				meter.start();
				server.deliver();
				server.step();
				meter.stop(0);
				network.carry();
				for (const client of clients) {
					client.deliver();
					client.step();
				}
			}
		},
		verify() {
			expectShown(name, net.properties[0].get(), onClients[1].properties[0].get());
			expectShown(name, RESTING + MOVING, onClients[1].Mobs.ids().size());
		},
	};
	// Until the entities have arrived, and the first player has spent what may be asked for at once.
	for (const _ of $range(1, 5)) entrant.frame(UNMETERED);
	return entrant;
}

/** Plays all tactics in turns. The cost comes in bursts, which a race would take for interruptions, so each second counts. */
export function playTactics(host: Host, job: PropertyJob): PropertyLap[] {
	const lanes = TACTICS.map((tactic) => {
		const lane = { entrant: hostileEntrant(host, job, tactic), watch: new Stopwatch(), bytes: 0 };
		const { network, players } = lane.entrant.world;
		network.tap = ({ route, player, payload }) => {
			if (!route.toServer && (player ?? players[0]) === players[0]) lane.bytes += buffer.len(payload as buffer);
		};
		return lane;
	});
	for (const _ of $range(1, SECONDS)) for (const { entrant, watch } of lanes) entrant.frame(watch);
	return lanes.map(({ entrant, watch, bytes }) => {
		entrant.verify();
		return {
			contestant: entrant.contestant,
			size: PLAYERS,
			stages: [watch.total / SECONDS],
			bytes: bytes / SECONDS,
		};
	});
}
