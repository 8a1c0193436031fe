import { MEMORY_SECONDS } from "./Arrivals";
import { backOff } from "./backOff";
import { Bundle, type Message } from "./Bundle";
import type { Pace } from "./Pace";
import { isAlive, startWorker } from "./threads";

/** How long a message waits for others to share its publish: at first, and while more keep coming. */
const GATHER_SECONDS = 0.1;
const ROUND_SECONDS = 1;
const POLL_SECONDS = 0.25;
/** Well before receivers would refuse the bundle as too old. */
const GIVE_UP_SECONDS = MEMORY_SECONDS / 2;
/** Each call yields, and one thread alone could not empty the queue in the time that a closing server has. */
const CLOSING_THREADS = 8;

/** A bundle on its way to one of MessagingService's topics. */
interface Parcel {
	readonly address: string;
	readonly bundle: Bundle;
	readonly publishes: number;
	/** Fixed at the first try, so that receivers know a later try for the same bundle. */
	texts?: string[];
	sender?: thread;
}

export interface QueueSettings {
	readonly pace: Pace;
	readonly mostPublishes: number;
	/** The bytes of a bundle that one publish holds. */
	readonly room: number;
	readonly toTexts: (bundle: buffer) => string[];
	readonly onPublished: (address: string, text: string) => void;
}

/** Gathers messages into bundles, and publishes those in order at its pace. */
export class PublishQueue {
	/** Oldest first. A parcel stays until it is sent, so none is lost with a thread. */
	private readonly parcels = new Array<Parcel>();
	private readonly newestByAddress = new Map<string, Parcel>();
	private worker?: thread;
	private isClosing = false;

	public constructor(private readonly settings: QueueSettings) {}

	/** Queues a message, unless the queue is full. */
	public tryAdd(address: string, message: Message): boolean {
		const { room, mostPublishes } = this.settings;
		if (!isAlive(this.worker)) this.worker = startWorker(() => this.work());
		const newest = this.newestByAddress.get(address);
		if (newest !== undefined && newest.texts === undefined && newest.bundle.tryAdd(message, room)) return true;

		const bundle = new Bundle();
		bundle.tryAdd(message, math.huge);
		const parcel = { address, bundle, publishes: math.ceil(bundle.size / room) };
		if (this.parcels.reduce((sum, { publishes }) => sum + publishes, parcel.publishes) > mostPublishes)
			return false;
		this.parcels.push(parcel);
		this.newestByAddress.set(address, parcel);
		return true;
	}

	/** Drops the pace for good, and sends what waits. Returns a function that says whether all of that has gone. */
	public hurry(): () => boolean {
		this.isClosing = true;
		const waiting = table.clone(this.parcels);
		const helpers = math.min(waiting.size(), CLOSING_THREADS);
		for (const _ of $range(1, helpers)) startWorker(() => this.sendRound(waiting.size()));
		return () => !waiting.some((parcel) => this.parcels.includes(parcel));
	}

	private work(): void {
		this.pause(GATHER_SECONDS);
		while (this.nextParcel() !== undefined) {
			const nextRound = os.clock() + ROUND_SECONDS;
			this.sendRound(this.parcels.size());
			this.pause(nextRound - os.clock());
		}
	}

	private sendRound(most: number): void {
		const { pace, toTexts } = this.settings;
		for (const _ of $range(1, most)) {
			while (!this.isClosing && !pace.permits()) task.wait(POLL_SECONDS);
			const parcel = this.nextParcel();
			if (parcel === undefined) return;
			parcel.sender = coroutine.running();
			parcel.texts ??= toTexts(parcel.bundle.toBytes());
			pace.countOwn(parcel.texts.size());
			const giveUpAt = os.clock() + GIVE_UP_SECONDS;
			if (!parcel.texts.every((text) => this.publish(parcel.address, text, giveUpAt))) {
				warn(
					`Bytelane: topics gave up on some messages after failing to publish for ${GIVE_UP_SECONDS} seconds.`,
				);
			}
			this.parcels.remove(this.parcels.indexOf(parcel));
			if (this.newestByAddress.get(parcel.address) === parcel) this.newestByAddress.delete(parcel.address);
		}
	}

	private publish(address: string, text: string, giveUpAt: number): boolean {
		const service = game.GetService("MessagingService");
		let failures = 0;
		while (os.clock() < giveUpAt) {
			const [ok, problem] = pcall(() => service.PublishAsync(address, text));
			if (ok) {
				this.settings.onPublished(address, text);
				return true;
			}
			const seconds = backOff("publish", problem, ++failures);
			if (this.isClosing) task.wait(math.min(seconds, 2 * ROUND_SECONDS));
			else this.pause(seconds);
		}
		return false;
	}

	private nextParcel(): Parcel | undefined {
		return this.parcels.find((parcel) => !isAlive(parcel.sender));
	}

	/** Waits, but no longer than until the server begins to close. */
	private pause(seconds: number): void {
		let left = seconds;
		while (left > 0 && !this.isClosing) left -= task.wait(math.min(left, POLL_SECONDS));
	}
}
