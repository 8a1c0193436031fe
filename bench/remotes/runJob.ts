//!native
//!optimize 2
import type { Host } from "../engine/Host";
import { LeanGame } from "../engine/LeanGame";
import { UNMETERED } from "../measure/Meter";
import { race, type Runner } from "../measure/race";
import type { openEnd } from "./ends";
import type { Kind, RemotesJob, RemotesLap } from "./job";

const KINDS: Kind[] = ["packet", "typed", "untyped"];
const PLAYERS = 50;
const MESSAGES = 2;
const DAMAGE = 12.5;
const SUM_OF_A_FRAME = PLAYERS * ((MESSAGES * (MESSAGES + 1)) / 2 + MESSAGES * DAMAGE);

/** Each player sends two messages a frame, and is sent two. One client takes every player's turn. */
function startMatch(host: Host, job: RemotesJob, kind: Kind): Runner & { bytes: number } {
	const world = new LeanGame(host, job.mode === "native", { players: PLAYERS });
	const { players, server, client, network } = world;
	const [serverEnd, clientEnd] = [server, client].map((side) =>
		(side.requirePath("bench", "remotes", "ends") as { openEnd: typeof openEnd }).openEnd(kind, side === server),
	);
	world.greet();
	world.shareClient();
	let frames = 0;
	const runner: Runner = {
		frame(meter) {
			frames += 1;
			meter.start();
			for (const player of players) {
				client.playAs(player);
				for (const target of $range(1, MESSAGES)) clientEnd.fire(target, DAMAGE);
				client.step();
			}
			meter.stop(0);
			network.carry();

			meter.start();
			server.deliver();
			meter.stop(1);

			meter.start();
			for (const player of players) {
				for (const target of $range(1, MESSAGES)) serverEnd.fire(target, DAMAGE, player as unknown as Player);
			}
			server.step();
			meter.stop(2);
			network.carry();

			meter.start();
			for (const player of players) {
				client.playAs(player);
				client.deliver();
			}
			meter.stop(3);
		},
		verify() {
			for (const { heard } of [serverEnd, clientEnd])
				assert(heard() === frames * SUM_OF_A_FRAME, `${kind}: other values arrived than were sent`);
		},
	};
	network.toServer.bytes = network.toClients.bytes = 0;
	runner.frame(UNMETERED);
	return { ...runner, bytes: (network.toServer.bytes + network.toClients.bytes) / PLAYERS };
}

/** Races a wrapped RemoteEvent, with types and without, against a packet of the same values. */
export function runJob(host: Host, job: RemotesJob): RemotesLap[] {
	const matches = KINDS.map((kind) => startMatch(host, job, kind));
	return race(matches, job.seconds).map((times, index) => ({
		kind: KINDS[index],
		stages: times.map((time, stage) => (stage === 0 || stage === 3 ? time / PLAYERS : time)),
		bytes: matches[index].bytes,
	}));
}
