import { createWorld, World } from "../../testing";
import { giveCar } from "../state/entities/cars";
import { Herder } from "../state/entities/Herd";
import { lieAboutAcknowledgements } from "../state/entities/lieAboutAcknowledgements";
import type { Bytelane } from "../support/createGame";
import { mentions } from "../support/networkGames";
import { SeededRandom, seededRandom } from "../support/seededRandom";
import { createStalls } from "./createStalls";
import { defineSoak, QUERY_TIMEOUT, SoakNet, SoakRemotes, wrapSoakRemotes } from "./defineSoak";
import { HonestPlayer } from "./HonestPlayer";
import { HostilePlayer } from "./HostilePlayer";
import type { Ledger } from "./Ledger";
import { Questioner } from "./Questioner";
import { createHandler, isPlanned, pickHandling } from "./requests";

const NETWORK = { latency: 0.06, jitter: 0.04, loss: 0.03 };
const FRAMES_PER_SECOND = 60;
/** Far longer than any message or query may take. */
const AUDIT_SECONDS = QUERY_TIMEOUT + 2;
/** Each player stays for about this long. */
const STAY_SECONDS = 120;
const HERD_SIZE = 40;
/** The herd moves for this long, and then rests for as long. */
const HERD_SPELL_SECONDS = 4;

// The hostile client fires the wrapped remotes themselves, and names remotes that do not exist.
const isOfForgedCall = (line: string) => mentions(line, "without wrapRemote") || mentions(line, "cannot be seen here");

/** A server that is filled with players, played and emptied again. */
export class SoakGame {
	readonly world: World;
	/** The Players who have left, for as long as something still holds them. */
	readonly departed = new WeakSet<Player>();
	private readonly random: SeededRandom;
	private readonly net: SoakNet;
	private readonly remotes: SoakRemotes;
	private readonly herder: Herder;
	private readonly questioner: Questioner;
	private readonly players = new Array<HonestPlayer>();
	private readonly byPlayer = new Map<Player | undefined, HonestPlayer>();
	private readonly scores = new Map<number, number>();
	private broadcasts = 0;

	constructor(
		private readonly ledger: Ledger,
		seed: number,
	) {
		this.random = seededRandom(seed);
		const signals = seed % 2 === 0 ? "immediate" : "deferred";
		this.world = createWorld({ place: game, runScripts: false, network: NETWORK, seed, signals });
		const library = this.world.server.require<Bytelane>("ReplicatedStorage.Bytelane");
		this.net = this.world.server.run(() => defineSoak(library));
		const { server } = this.world;
		server.create("RemoteEvent", { Name: "Typed", Parent: server.find("ReplicatedStorage") });
		server.create("RemoteFunction", { Name: "Plain", Parent: server.find("Workspace") });
		this.remotes = server.run(() => wrapSoakRemotes(library, server));
		this.herder = new Herder(this.net.entities.Herd, HERD_SIZE, this.random);
		this.questioner = new Questioner(this.world, this.net.queries.Asked, ledger);
		this.serve(library);
	}

	/** Plays with this many honest clients and a hostile one, lets all traffic end, then has everyone leave. */
	play(clients: number, seconds: number): void {
		const { world, players, random } = this;
		for (const _ of $range(1, clients)) this.join();
		const hostile = new HostilePlayer(world.addPlayer("Hostile"), this.ledger, random);
		const stopOverhearing = world.intercept((call) => hostile.overhear(call));
		const stopLying = lieAboutAcknowledgements(world, hostile.client, random);
		const stalls = createStalls(world, random);
		this.herder.focus(hostile.client.player);
		giveCar(this.net.entities.Cars, hostile.client.player);
		const turnover = clients / (math.min(STAY_SECONDS, seconds) * FRAMES_PER_SECOND);

		for (const frame of $range(1, seconds * FRAMES_PER_SECOND)) {
			if (random.chance(turnover)) {
				this.leave(random.pick(players));
				this.join();
			}
			this.actAsServer();
			stalls.act(players);
			for (const player of players) player.act(world.now());
			if (random.chance(0.05)) this.questioner.ask(hostile.client, "answer", false);
			hostile.act();
			world.step();
			if (frame % (AUDIT_SECONDS * FRAMES_PER_SECOND) === 0) this.audit();
		}

		for (const stop of [stopOverhearing, stopLying, stalls.stop]) stop();
		for (const _ of $range(1, 2)) {
			world.advance(AUDIT_SECONDS);
			this.audit();
		}
		for (const player of [...players]) {
			player.compareScores(this.net.properties.Scores.getFor(player.client.player));
			player.compareHerd(this.herder);
			player.compareCars(this.net.entities.Cars);
			this.leave(player);
		}
		this.herder.clear();
		this.net.entities.Cars.remove(hostile.client.player.UserId);
		this.departed.add(hostile.client.player);
		this.questioner.seeOff(hostile.client);
		world.advance(AUDIT_SECONDS * 2);
		this.audit();
	}

	private serve(library: Bytelane): void {
		const { net, ledger, byPlayer } = this;
		const handle = createHandler(this.world.server, this.random);
		net.queries.Batched.listen(handle);
		net.queries.Direct.listen(handle);
		net.packets.Up.listen(({ sequence }, player) => byPlayer.get(player)?.up.receive(sequence));
		// Wrapped remotes carry on the packets' sequences, which checks the order between the two.
		this.world.server.run(() => {
			this.remotes.event.OnServerEvent.Connect((player, sequence) => byPlayer.get(player)?.up.receive(sequence));
			this.remotes.func.OnServerInvoke = (player, sequence) => {
				byPlayer.get(player)?.up.receive(sequence as number);
				return sequence;
			};
		});
		net.packets.Move.listen((move, player) => byPlayer.get(player)?.receiveMove(move));
		library.onViolation(({ player, kind, message }) => {
			ledger.counts.violations += 1;
			ledger.check(player.Name === "Hostile", () => `${player.Name} was blamed (${kind}): ${message}`);
		});
	}

	private actAsServer(): void {
		const { net, random, players, scores } = this;
		if (this.world.now().idiv(HERD_SPELL_SECONDS) % 2 === 0)
			this.herder.act(players.map(({ client }) => client.player));
		if (random.chance(0.05)) {
			for (const player of players) player.broadcasts.send();
			net.packets.Broadcast.sendToAll(++this.broadcasts);
		}
		for (const _ of $range(0, players.size().idiv(40))) this.sendDown(random.pick(players));
		if (random.chance(0.2)) {
			const { down, client } = random.pick(players);
			this.remotes.event.FireClient(client.player, down.send());
		}
		if (random.chance(0.2)) this.questioner.ask(random.pick(players).client, pickHandling(random));
		if (random.chance(0.3)) {
			const { polledDown, client } = random.pick(players);
			net.packets.Polled.sendTo(polledDown.send(), client.player);
		}
		if (random.chance(0.2)) this.poll();
		if (!random.chance(0.05)) return;

		const { Scores } = net.properties;
		if (random.chance(0.8)) scores.set(random.integer(1, 50), random.integer(0, 1e6));
		else scores.delete(random.integer(1, 50));
		const { player } = random.pick(players).client;
		const entry = Scores.at(random.integer(1, 50));
		const score = random.chance(0.8) ? random.integer(0, 1e6) : undefined;
		random.pick([
			() => Scores.set(scores),
			() => Scores.setFor(player, scores),
			() => Scores.clearFor(player),
			() => entry.set(score),
			() => entry.setFor(player, score),
		])();
	}

	private poll(): void {
		for (const [sequence, player] of this.net.packets.Polled.poll()) {
			const sender = this.byPlayer.get(player);
			if (sender === undefined) continue;
			sender.polledUp.receive(sequence);
			this.ledger.counts.polled += 1;
		}
	}

	private sendDown({ down, client }: HonestPlayer): void {
		this.net.packets.Down.sendTo({ sequence: down.send(), broadcasts: this.broadcasts }, client.player);
	}

	private join(): void {
		const player = new HonestPlayer(this.world.addPlayer(), this.broadcasts, this.ledger, this.random);
		this.players.push(player);
		this.byPlayer.set(player.client.player, player);
		this.ledger.counts.joins += 1;
		this.herder.focus(player.client.player);
		giveCar(this.net.entities.Cars, player.client.player);
		this.sendDown(player);
	}

	private leave(player: HonestPlayer): void {
		this.players.unorderedRemove(this.players.indexOf(player));
		this.byPlayer.delete(player.client.player);
		this.net.entities.Cars.remove(player.client.player.UserId);
		this.departed.add(player.client.player);
		this.questioner.seeOff(player.client);
		this.sendDown(player);
	}

	private audit(): void {
		const { errors, server, now } = this.world;
		this.poll();
		this.questioner.audit();
		for (const player of this.players) player.audit(now());
		for (const line of [...errors, ...server.warnings])
			this.ledger.check(isPlanned(line) || isOfForgedCall(line), () => line);
		for (const log of [errors, server.errors, server.warnings]) log.clear();
	}
}
