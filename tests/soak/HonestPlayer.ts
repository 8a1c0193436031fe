import type { Client } from "../../testing";
import { type Cars, compareCars, drive } from "../state/entities/cars";
import { type Herder, watchHerd } from "../state/entities/Herd";
import type { Bytelane } from "../support/createGame";
import { findDifference } from "../support/expectEqual";
import type { SeededRandom } from "../support/seededRandom";
import { defineSoak, QUERY_TIMEOUT, SoakNet, SoakRemotes, wrapSoakRemotes } from "./defineSoak";
import { Ledger, Stream } from "./Ledger";
import { createHandler, endedRightly, isPlanned, pickHandling } from "./requests";

/** A client that plays by the rules, with the server's record of it. */
export class HonestPlayer {
	readonly up: Stream;
	readonly down: Stream;
	readonly broadcasts: Stream;
	readonly polledUp: Stream;
	readonly polledDown: Stream;
	private net?: SoakNet;
	private remotes?: SoakRemotes;
	private movesSent = 0;
	private lastMove = 0;
	private tickets = 0;
	/** When each query that has not ended began. */
	private readonly pending = new Map<number, number>();

	constructor(
		readonly client: Client,
		broadcastsSoFar: number,
		private readonly ledger: Ledger,
		private readonly random: SeededRandom,
	) {
		this.up = new Stream(`${client.name} to the server`, ledger);
		this.down = new Stream(`The server to ${client.name}`, ledger);
		this.broadcasts = new Stream(`Broadcasts to ${client.name}`, ledger, broadcastsSoFar);
		this.polledUp = new Stream(`${client.name} to the server's poll`, ledger);
		this.polledDown = new Stream(`The server to ${client.name}'s poll`, ledger);
		const library = client.require<Bytelane>("ReplicatedStorage.Bytelane");
		client.spawn(() => this.listen(defineSoak(library), wrapSoakRemotes(library, client)));
	}

	/** One frame of play. */
	act(now: number): void {
		const { net, random } = this;
		if (net === undefined) return;
		drive(net.entities.Cars, this.client.player, now);
		const roll = random.integer(1, 120);
		if (roll <= 20) net.packets.Move.send(++this.movesSent);
		else if (roll <= 24) {
			const size = random.chance(0.002) ? 100_000 : random.integer(0, 200);
			for (const _ of $range(1, random.integer(1, 3))) {
				net.packets.Up.send({ sequence: this.up.send(), padding: buffer.create(size) });
			}
		} else if (roll === 25) this.query(net, now);
		else if (roll <= 27) net.packets.Polled.send(this.polledUp.send());
		else if (roll <= 40) this.poll();
		else if (roll <= 42) this.remotes!.event.FireServer(this.up.send());
		else if (roll === 43) this.invokeRemote();
	}

	receiveMove(move: number): void {
		this.ledger.check(move > this.lastMove, () => `${this.client.name}: move ${move} came after ${this.lastMove}`);
		this.ledger.counts.sequenced += 1;
		this.lastMove = move;
	}

	/** Checks that what was under way at the last audit has ended. */
	audit(now: number): void {
		const { client, ledger } = this;
		this.poll();
		for (const stream of [this.up, this.down, this.broadcasts, this.polledUp, this.polledDown]) stream.audit();
		for (const [ticket, began] of this.pending) {
			ledger.check(now - began < QUERY_TIMEOUT + 1, () => `${client.name}: query ${ticket} never ended`);
		}
		for (const line of client.warnings) ledger.check(isPlanned(line), () => `${client.name} warned: ${line}`);
		client.warnings.clear();
	}

	compareScores(onServer: unknown): void {
		const difference = findDifference(this.net?.properties.Scores.get(), onServer);
		this.ledger.check(difference === undefined, () => `${this.client.name} has other scores: ${difference}`);
	}

	compareHerd(herder: Herder): void {
		herder.compare(this.net!.entities.Herd, this.client.player, (holds, describe) =>
			this.ledger.check(holds, describe),
		);
	}

	compareCars(onServer: Cars): void {
		compareCars(onServer, this.net!.entities.Cars, this.client.player, (holds, describe) =>
			this.ledger.check(holds, describe),
		);
	}

	private listen(net: SoakNet, remotes: SoakRemotes): void {
		const { ledger } = this;
		this.net = net;
		this.remotes = remotes;
		remotes.event.OnClientEvent.Connect((sequence) => this.down.receive(sequence));
		watchHerd(
			net.entities.Herd,
			this.client.player,
			(holds, describe) => ledger.check(holds, describe),
			() => (ledger.counts.entityUpdates += 1),
		);
		net.entities.Cars.onCorrected(() => ledger.check(false, () => `${this.client.name} was corrected`));
		net.queries.Asked.listen(createHandler(this.client, this.random));
		net.packets.Broadcast.listen((sequence) => this.broadcasts.receive(sequence));
		net.packets.Down.listen(({ sequence, broadcasts }) => {
			this.down.receive(sequence);
			const inOrder = broadcasts === this.broadcasts.received;
			this.ledger.check(inOrder, () => `${this.client.name}: sendTo and sendToAll changed places`);
		});
	}

	private invokeRemote(): void {
		const sequence = this.up.send();
		this.client.spawn(() => {
			const answer = this.remotes!.func.InvokeServer(sequence, undefined, { list: ["text"] });
			this.ledger.counts.wrappedCalls += 1;
			this.ledger.check(
				answer === sequence,
				() => `${this.client.name}: call ${sequence} was answered ${answer}`,
			);
		});
	}

	private poll(): void {
		if (this.net === undefined) return;
		for (const [sequence] of this.net.packets.Polled.poll()) {
			this.polledDown.receive(sequence);
			this.ledger.counts.polled += 1;
		}
	}

	private query(net: SoakNet, now: number): void {
		const request = { ticket: ++this.tickets, handling: pickHandling(this.random) };
		const query = this.random.chance(0.8) ? net.queries.Batched : net.queries.Direct;
		this.pending.set(request.ticket, now);
		this.client.spawn(() => {
			const [answered, answer] = query.tryInvoke(request);
			this.pending.delete(request.ticket);
			this.ledger.counts.queries += 1;
			this.ledger.check(
				endedRightly(request, answered, answer),
				() => `${this.client.name}: query ${request.ticket} (${request.handling}) ended with ${answer}`,
			);
		});
	}
}
