import type { Encoded } from "../../../codec/encoding";
import { addReference, createWriter, reserve, type Writer } from "../../../codec/stream/Writer";
import { type Channel, isProfiling } from "../../../transport";
import { sendEncoded } from "../../../transport/client";
import { tallyChanges, tallyOther, tallyRoster } from "../tally/tallyMessages";
import type { EntityId } from "../types";
import type { History } from "../values/History";
import type { Layout } from "../values/Layout";
import { recordStamp, serverTime, STAMPS_PER_SECOND, timeAt } from "../values/Timeline";
import { beginMessage, type BitReader, createBitReader, endMessage, takeNumber } from "../wire/bits";
import { createChannels } from "../wire/createChannels";
import { Part } from "../wire/messages";
import { EntityEvents } from "./EntityEvents";
import { InstanceFinder } from "./InstanceFinder";
import { Lag } from "./Lag";
import { MoveSender } from "./MoveSender";
import { Picture } from "./Picture";
import { Presence } from "./Presence";
import { Replica } from "./Replica";
import { Steering } from "./Steering";
import { Titles } from "./Titles";
import { ViewClock } from "./ViewClock";

const writer = createWriter();

/** Takes one set's messages from the server, and acknowledges them. */
export class EntityClient {
	public readonly channels: readonly Channel[];
	/** The entities that the game has. */
	public readonly present = new Map<EntityId, History>();
	public readonly events: EntityEvents;
	public readonly picture: Picture;
	/** These three are for a set with owners. */
	public readonly titles?: Titles;
	public readonly steering?: Steering;
	private readonly sender?: MoveSender;
	private readonly replica: Replica;
	private readonly presence: Presence;
	private readonly finder: InstanceFinder;
	private readonly lag: Lag;
	/** The parts so far of a roster that comes in several. */
	private parts?: { readonly writer: Writer; length: number };

	public constructor(
		public readonly layout: Layout,
		firstId: number,
	) {
		const events = (this.events = new EntityEvents(layout));
		const announcing = (receive: (message: Encoded) => void) => (message: Encoded) => {
			receive(message);
			events.announcePending();
		};
		this.channels = createChannels(
			layout,
			firstId,
			announcing((message) => this.receiveReliable(message)),
			announcing((message) => this.receiveChanges(message)),
			() => {},
		);
		this.replica = new Replica(layout, {
			show: (track, stamp) => this.presence.show(track, stamp),
			remove: (track, stamp) => this.presence.remove(track, stamp),
		});
		const timeline = this.replica.timeline;
		this.lag = new Lag(layout);
		this.finder = new InstanceFinder(this.channels[0]);
		this.picture = new Picture(layout, timeline, this.present, events, new ViewClock([this.lag]));
		if (layout.owned !== undefined) {
			this.sender = new MoveSender(layout, this.channels, (sequence, version) =>
				this.acknowledge(sequence, version),
			);
			this.steering = new Steering(layout, timeline, this.sender);
			this.titles = new Titles(layout, events, this.picture, this.steering);
		}
		const { picture, finder, titles } = this;
		this.presence = new Presence(layout, timeline, this.present, { events, picture, finder, titles });
	}

	/** Subscribes. The server sends nothing until then, since a client may define the namespace late or never. */
	public start(): void {
		sendEncoded(this.channels[0], endMessage(writer, 0));
	}

	private acknowledge(sequence: number, version: number): void {
		sendEncoded(this.channels[1], endMessage(writer, beginMessage(writer, [sequence, version])));
	}

	private reset(reader: BitReader): void {
		const timeline = this.replica.timeline;
		const stamp = takeNumber(reader);
		timeline.origin = buffer.readf64(reader.bytes, reader.bit / 8);
		this.replica.clear();
		this.lag.begin(serverTime(), timeAt(timeline, stamp));
		this.picture.clock.begin();
	}

	private receiveInstances(reader: BitReader, count: number): void {
		const found = new Map<number, unknown>();
		for (const position of $range(1, count)) found.set(takeNumber(reader), reader.references[position]);
		for (const track of this.finder.learn(found)) this.presence.show(track, -math.huge);
	}

	private receiveReliable(message: Encoded): void {
		const replica = this.replica;
		const reader = createBitReader(message);
		const part: Part = takeNumber(reader);
		const version = takeNumber(reader);
		// After a message that the server could not send, only the reset that follows is of use.
		if (part !== Part.Reset && version !== replica.version + 1) return;
		replica.version = version;
		if (part === Part.Reset || part === Part.Instances) {
			if (isProfiling()) tallyOther(this.channels[0], message);
			return part === Part.Reset ? this.reset(reader) : this.receiveInstances(reader, message.referenceCount);
		}
		const parts = part === Part.First || part === Part.Whole ? { writer: createWriter(), length: 0 } : this.parts!;
		const length = buffer.len(message.bytes) - reader.bit / 8;
		buffer.copy(reserve(parts.writer, parts.length + length), parts.length, message.bytes, reader.bit / 8, length);
		parts.length += length;
		for (const position of $range(1, message.referenceCount))
			addReference(parts.writer, message.references[position]);
		if (part !== Part.Whole) this.parts = part === Part.Last ? undefined : parts;
		if (part !== Part.Whole && part !== Part.Last) return;
		const roster = endMessage(parts.writer, parts.length * 8);
		if (isProfiling()) tallyRoster(this.channels[0], replica.layout, roster, reader.bit / 8);
		replica.applyRoster(roster);
	}

	private tally(message: Encoded, version: number): void {
		tallyChanges(this.channels[0], this.replica, message, (slot) => this.replica.historyIn(slot, version));
	}

	private receiveChanges(message: Encoded): void {
		const { replica, lag, sender } = this;
		if (replica.version === 0) return;
		const reader = createBitReader(message);
		const sequence = takeNumber(reader);
		const version = takeNumber(reader);
		const tickCode = takeNumber(reader);
		const stamp = takeNumber(reader);
		const tick = tickCode.idiv(2);
		const timeline = replica.timeline;
		recordStamp(timeline, tick, stamp);
		if (isProfiling()) this.tally(message, version);
		const isUsable = replica.applyChanges(reader, version, tick, stamp);

		// What is learnt counts from now on.
		this.picture.clock.now();
		const now = serverTime();
		lag.noteSequence(now, sequence);
		if (tickCode % 2 === 1) {
			const movedAt = timeAt(timeline, replica.oldestMove);
			lag.noteTick(now, tick, timeAt(timeline, stamp), movedAt, replica.longestStep / STAMPS_PER_SECOND);
		}
		if (!isUsable) return;
		if (sender === undefined || replica.version < version) this.acknowledge(sequence, replica.version);
		else sender.noteArrival({ sequence, tick, version: replica.version, heardAt: os.clock() });
	}
}
