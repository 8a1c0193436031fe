//!native
//!optimize 2
import { runInThread } from "../../scheduling/runInThread";
import { warnOccasionally, type WarningLog } from "../../scheduling/warnOccasionally";
import {
	currentHeading,
	currentSide,
	type KeptMessage,
	limits,
	nextOrder,
	type Receiver,
	serverHalf,
} from "../../transport";
import { handOverSoon, type Waiting, waiting } from "../handOver";
import { type ListenerFunction, Listeners } from "../Listeners";
import { hasMiddleware, onMiddlewareChange, passesGuardedMiddleware } from "../middleware";
import {
	askerOf,
	enterGameCode,
	failRequest,
	freeEndedPlaces,
	leaveGameCode,
	refuseCall,
	type Replies,
	type Request,
	runHandler,
} from "./askers";
import { Failure } from "./failures";

/** A request that came while there was no listener. */
interface Pending {
	readonly request: Request;
	readonly data: unknown;
	readonly deadline: number;
	readonly order: number;
}

const warnings: WarningLog = new Map();

const answerNil: ListenerFunction = () => undefined;

/** Gives each call of one query to its oldest listener, and makes sure that it gets a reply. */
export class Responder implements Waiting {
	public readonly listeners: Listeners;
	public readonly receiver: Writable<Receiver> = {
		deliver: (data, player) => this.admit(data, player, currentHeading()),
		keeper: false,
		refuse: (call, player, reason) =>
			refuseCall(this.replies, call, player, reason === "rateLimit" ? Failure.RateLimit : Failure.Malformed),
	};
	/** The one lasting listener, while there is nothing else to consider. */
	private soleHandler: ListenerFunction | false = false;
	private pending = new Array<Pending>();
	private head = 0;
	private isExpiryDue = false;

	public constructor(
		private readonly replies: Replies,
		private readonly timeout: number,
	) {
		this.listeners = new Listeners(replies.name, () => {
			this.reroute();
			if (!this.pending.isEmpty() && !this.listeners.current.isEmpty()) handOverSoon();
		});
		onMiddlewareChange.push(() => this.reroute());
		this.reroute();
	}

	public firstReady(): number {
		return this.pending.isEmpty() || !this.listeners.hasAny() ? math.huge : this.pending[this.head].order;
	}

	public handOverFirst(): void {
		const first = this.pending[this.head];
		this.head += 1;
		if (this.head === this.pending.size()) this.keepOnly([]);
		if (!this.expireIfDue(first)) runInThread(() => this.serve(first.request, first.data));
	}

	// Requests that a client got before it defined the query come this way, and keep their place in the order.
	private readonly keeper = {
		deliver: ({ read, heading, order }: KeptMessage): void => this.admit(read(), undefined, heading!, order),
	};

	private reroute(): void {
		const current = this.listeners.current;
		const isSole =
			current.size() === 1 && current[0].mode === "always" && this.pending.isEmpty() && !hasMiddleware();
		this.soleHandler = isSole ? current[0].callback : false;
		this.receiver.keeper = current.isEmpty() && currentSide() === "client" ? this.keeper : false;
	}

	private admit(data: unknown, player: Player | undefined, call: number, order?: number): void {
		const replies = this.replies;
		const asker = askerOf(player);
		if (asker.inFlight >= limits.maxQueriesInFlight && !freeEndedPlaces(asker)) {
			refuseCall(replies, call, player, Failure.Busy);
			const reason = `${limits.maxQueriesInFlight} queries are already in flight`;
			return player && serverHalf().report(player, "queriesInFlight", replies.name, reason);
		}
		asker.inFlight += 1;
		const request: Request = { replies, asker, call, thread: false };
		if (this.soleHandler !== false) return runHandler(this.soleHandler, request, data);

		enterGameCode(request);
		const passes = passesGuardedMiddleware(replies.name, data, player);
		leaveGameCode(request);
		if (!passes) failRequest(request, Failure.Dropped);
		else if (this.pending.isEmpty()) this.serve(request, data, order);
		else this.postpone(request, data, order);
	}

	private serve(request: Request, data: unknown, order?: number): void {
		let handler: ListenerFunction | undefined;
		enterGameCode(request);
		for (const listener of this.listeners.current) {
			if (listener.mode !== "wait" || !this.listeners.take(listener)) continue;
			handler = answerNil;
			listener.callback(data, request.asker.player);
		}
		leaveGameCode(request);
		const oldest = this.listeners.current.find(({ mode }) => mode !== "wait");
		if (oldest !== undefined && this.listeners.take(oldest)) handler = oldest.callback;
		if (handler !== undefined) runHandler(handler, request, data);
		else this.postpone(request, data, order);
	}

	private postpone(request: Request, data: unknown, order = nextOrder()): void {
		this.pending.push({ request, data, deadline: os.clock() + this.timeout, order });
		waiting.add(this);
		this.reroute();
		if (!this.isExpiryDue) this.expireLater();
	}

	private keepOnly(pending: Pending[]): void {
		this.pending = pending;
		this.head = 0;
		if (pending.isEmpty()) waiting.delete(this);
		this.reroute();
	}

	// A call that its caller has given up on must not run later: they were told that it failed.
	private expireIfDue({ request, deadline }: Pending): boolean {
		const player = request.asker.player;
		const hasLeft = player !== undefined && !serverHalf().isPresent(player);
		if (!hasLeft && deadline > os.clock()) return false;
		failRequest(request, Failure.Unanswered);
		const message = `a call of ${this.replies.name} timed out, as the ${currentSide()} has no listener for it. Call its listen().`;
		if (!hasLeft) warnOccasionally(warnings, this, message);
		return true;
	}

	private expireLater(): void {
		this.isExpiryDue = true;
		task.delay(math.min(this.timeout, 1), () => {
			this.isExpiryDue = false;
			this.keepOnly(this.pending.filter((pending, index) => index >= this.head && !this.expireIfDue(pending)));
			if (!this.pending.isEmpty() && !this.isExpiryDue) this.expireLater();
		});
	}
}
