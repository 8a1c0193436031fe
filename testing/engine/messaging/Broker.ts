import { SeededRandom } from "../datatypes/SeededRandom";
import type { Clock } from "../runtime/Clock";
import { MinuteLimit } from "../runtime/MinuteLimit";
import { Timed, TimeQueue } from "../runtime/TimeQueue";
import type { MessagingConditions, MessagingCounts, Publish, PublishInterceptor } from "./types";

/** One server, as the service sees it. */
export interface Station {
	readonly publishes: MinuteLimit;
	readonly requests: MinuteLimit;
	/** By topic. The lists are replaced and never changed, because callbacks run while they are walked. */
	readonly subscriptions: Map<string, ReadonlyArray<(json: string, sentAt: number) => void>>;
}

interface Delivery extends Timed {
	readonly arrive: () => void;
}

const UNAVAILABLE = "MessagingService: the service is unavailable";

/** The backend of MessagingService: it holds servers to their limits and carries their messages. */
export class Broker {
	conditions: MessagingConditions = {
		delay: 1,
		jitter: 1,
		loss: 0,
		duplicates: 0,
		failures: 0,
		counting: "deliveries",
	};
	interceptors: ReadonlyArray<PublishInterceptor> = [];
	outageEnds = 0;
	readonly counts: MessagingCounts = { published: 0, delivered: 0, overLimit: 0, refused: 0 };
	readonly stations = new Array<Station>();

	private readonly random: SeededRandom;
	private readonly receivedByGame = new MinuteLimit();
	private readonly receivedByTopic = new Map<string, MinuteLimit>();
	private readonly inFlight = new TimeQueue<Delivery>();
	private deliveryCount = 0;

	constructor(
		readonly clock: Clock,
		seed: number,
	) {
		this.random = new SeededRandom(seed);
	}

	join(): Station {
		const station: Station = {
			publishes: new MinuteLimit(),
			requests: new MinuteLimit(),
			subscriptions: new Map(),
		};
		this.stations.push(station);
		return station;
	}

	leave(station: Station): void {
		station.subscriptions.clear();
		if (this.stations.includes(station)) this.stations.remove(this.stations.indexOf(station));
	}

	/** Takes a publish. Gives the error that the call ends in, if there is one. */
	publish(from: Station, players: number, publish: Publish, json: string): string | undefined {
		let [delay, isLost] = [this.conditions.delay, false];
		for (const interceptor of this.interceptors) {
			const verdict = interceptor(publish);
			if (verdict === false) isLost = true;
			else if (typeIs(verdict, "number")) delay += verdict;
		}
		if (this.isDown()) return UNAVAILABLE;
		if (!this.take(from.publishes, 600 + 240 * players)) return this.refuse("published too often");
		const fails = this.random.happens(this.conditions.failures);
		if (fails && this.random.happens(0.5)) return UNAVAILABLE;
		this.counts.published += 1;
		if (!isLost) this.spread(publish.topic, json, delay);
		return fails ? UNAVAILABLE : undefined;
	}

	/** Gives the error that a request to subscribe ends in, if there is one. */
	admitSubscription(station: Station, players: number): string | undefined {
		if (this.isDown() || this.random.happens(this.conditions.failures)) return UNAVAILABLE;
		if (!this.take(station.requests, 240)) return this.refuse("subscribed too often");
		let held = 0;
		for (const [, callbacks] of station.subscriptions) held += callbacks.size();
		return held >= 20 + 8 * players ? this.refuse("too many subscriptions") : undefined;
	}

	deliver(): void {
		for (let due = this.inFlight.popDue(this.clock); due; due = this.inFlight.popDue(this.clock)) {
			if (!this.isDown()) due.arrive();
		}
	}

	private spread(topic: string, json: string, delay: number): void {
		const { counting, loss, duplicates, jitter } = this.conditions;
		const sentAt = this.clock.now;
		const listening = this.stations.filter((station) => station.subscriptions.has(topic));
		const isCounted = counting === "publishes" && this.receive(topic);
		// Shuffled, so that the same servers do not always get what is left of a limit.
		this.random.Shuffle(listening);
		for (const station of listening) {
			if (!(counting === "publishes" ? isCounted : this.receive(topic))) {
				this.counts.overLimit += 1;
				continue;
			}
			const arrive = () => {
				const callbacks = station.subscriptions.get(topic);
				if (callbacks) this.counts.delivered += 1;
				for (const callback of callbacks ?? []) callback(json, sentAt);
			};
			const copies = this.random.happens(loss) ? 0 : this.random.happens(duplicates) ? 2 : 1;
			for (const _ of $range(1, copies)) {
				const due = sentAt + delay + this.random.NextNumber() * jitter;
				this.inFlight.push({ due, order: ++this.deliveryCount, arrive });
			}
		}
	}

	/** Counts one against both receive limits, if both have room. */
	private receive(topic: string): boolean {
		const servers = this.stations.size();
		if (!this.receivedByTopic.has(topic)) this.receivedByTopic.set(topic, new MinuteLimit());
		const byTopic = this.receivedByTopic.get(topic)!;
		if (!byTopic.hasRoom(this.clock.now, 40 + 80 * servers)) return false;
		if (!this.take(this.receivedByGame, 400 + 200 * servers)) return false;
		byTopic.add(this.clock.now);
		return true;
	}

	private take(limit: MinuteLimit, most: number): boolean {
		const hasRoom = limit.hasRoom(this.clock.now, most);
		if (hasRoom) limit.add(this.clock.now);
		return hasRoom;
	}

	private refuse(reason: string): string {
		this.counts.refused += 1;
		return `MessagingService: this server has ${reason}`;
	}

	private isDown(): boolean {
		return !this.clock.hasReached(this.outageEnds);
	}
}
