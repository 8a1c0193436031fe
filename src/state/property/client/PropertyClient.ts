//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { Schema } from "../../../codec/schema/Schema";
import { malformed, readFailure, TRUNCATED } from "../../../codec/stream/Reader";
import { wake } from "../../../scheduling/runInThread";
import { warnOccasionally, type WarningLog } from "../../../scheduling/warnOccasionally";
import { attributeBytes, type Channel, isProfiling } from "../../../transport";
import { sendEncoded, takeEarlyMessages } from "../../../transport/client";
import { applyChange, type Change } from "../change/Change";
import { Kind, kindOf, open, type Resolver } from "../change/message";
import { WHOLE_REQUEST } from "../change/requests";
import { readChange } from "../change/steps";
import { tallyChange } from "../change/tallyChange";
import type { Path } from "../Path";
import { converts } from "../value/shapes";
import { cloneTree } from "../value/tables";
import { calls } from "../watch/calls";
import { View } from "../watch/View";
import { Errand } from "./Errand";
import { InstanceFinder } from "./InstanceFinder";
import { Projection } from "./Projection";

const FIRST_RETRY_SECONDS = 2;
const LONGEST_RETRY_SECONDS = 30;

const warnings: WarningLog = new Map();

/** Applies the server's updates to a client's copy of a property. */
export class PropertyClient {
	public isReady = false;
	/** What the server believes this client has. Without a projection, it is the very value that is shown. */
	private sent: unknown;
	private projection?: Projection;
	/** Whether `sent` is that, so that a patch can be applied. It is false during each update, which may be cut short. */
	private isSound = false;
	private readonly waiters = new Set<thread>();
	private readonly view: View;
	private readonly finder: InstanceFinder;
	private readonly mending = new Errand(() => this.askForWhole());
	private readonly resolve: Resolver = (reference, id) => this.finder.resolve(reference, id);

	public constructor(
		private readonly channel: Channel,
		private readonly schema: Schema,
		private shown: unknown,
	) {
		this.view = new View(schema, () => this.shown, false);
		this.finder = new InstanceFinder(channel);
	}

	/** Catches up with what came before the namespace was defined. Nothing can observe the property yet. */
	public start(): void {
		const [messages, hasGap] = takeEarlyMessages(this.channel);
		if (hasGap) return this.mending.start();
		let first = messages.size() - 1;
		while (first > 0 && kindOf(messages[first]) !== Kind.Whole) first -= 1;
		for (const index of $range(math.max(first, 0), messages.size() - 1)) {
			if (kindOf(messages[index]) !== Kind.Expect) this.receive(messages[index]);
		}
	}

	public read(): unknown {
		return this.shown;
	}

	public get(_: Player | undefined, path: Path): unknown {
		return this.view.get(path);
	}

	public viewOf(): View {
		return this.view;
	}

	public snapshot(_: Player | undefined, path: Path): unknown {
		return this.view.snapshot(path);
	}

	/** Afterwards, run the observers' calls. */
	public receive(message: Encoded): void {
		const kind = kindOf(message);
		if (kind === Kind.Whole || kind === Kind.Instances) this.finder.noteAnswer();
		if (!this.isSound && (kind === Kind.Patch || kind === Kind.Instances)) {
			// The first value is on its way without being asked for.
			if (this.isReady) this.mending.start();
			return;
		}
		this.isSound = false;
		const [isRead, change] = pcall(this.readMessage, message, kind);
		if (!isRead) {
			this.refuse(readFailure(change));
			return this.mending.start();
		}
		if (isProfiling()) this.tally(message, change);
		if (change !== undefined) this.apply(change);
		const places = this.finder.takeFound(this.sent);
		if (places !== undefined) this.show(this.projection!.follow(this.sent, this.shown, places));
		this.isSound = true;
		this.isReady = true;
		this.wakeWaiters();
	}

	public waitUntilReady(): void {
		const thread = coroutine.running();
		while (!this.isReady) {
			this.waiters.add(thread);
			coroutine.yield();
			this.waiters.delete(thread);
		}
	}

	private readonly readMessage = (message: Encoded, kind: Kind | undefined): Change | undefined => {
		if (kind === Kind.Instances) {
			open(message, (reference, id) => this.finder.learn(reference, id));
			return undefined;
		}
		const [reader, start] = open(message, this.resolve);
		const [change, finish] = readChange(reader, this.schema, this.sent, start);
		if (finish !== reader.limit) malformed(finish > reader.limit ? TRUNCATED : "there are trailing bytes after it");
		return change;
	};

	private tally(message: Encoded, change: Change | undefined): void {
		attributeBytes(this.channel, message, 1, (tally) => {
			if (change !== undefined) tallyChange(tally.rootOf(this.schema), this.sent, change);
		});
	}

	private apply(change: Change): void {
		if (this.projection === undefined && (this.finder.isInUse || converts(this.schema))) {
			this.sent = cloneTree(this.sent);
			this.projection = new Projection(this.schema, (reason) => this.refuse(reason));
		}
		if (this.projection === undefined) {
			this.show(change);
			this.sent = this.shown;
		} else {
			this.sent = applyChange(this.sent, change);
			this.show(this.projection.follow(this.sent, this.shown, change));
		}
	}

	private show(change: Change | undefined): void {
		if (change === undefined) return;
		this.view.expect(this.shown, change);
		this.shown = applyChange(this.shown, change);
		calls.settle();
	}

	private wakeWaiters(): void {
		for (const thread of this.waiters) {
			calls.add(() => {
				if (this.waiters.delete(thread)) wake(thread);
			});
		}
	}

	private askForWhole(): void {
		for (let seconds = FIRST_RETRY_SECONDS; !this.isSound; seconds = math.min(seconds * 2, LONGEST_RETRY_SECONDS)) {
			// A full send queue is only one more reason to try again.
			pcall(sendEncoded, this.channel, WHOLE_REQUEST);
			task.wait(seconds);
		}
	}

	private refuse(reason: unknown): void {
		warnOccasionally(warnings, this, `refused a value of ${this.channel.name} from the server: ${reason}`);
	}
}
