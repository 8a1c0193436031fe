//!native
//!optimize 2
import { encodeOrRaise } from "../../codec/encoding";
import { borrowList } from "../../codec/stream/lists";
import type { Channel, Request } from "../../transport/Channel";
import { dispatch, enqueue, type Sink } from "../../transport/dispatch";
import { limits } from "../../transport/limits";
import { reliableLane, sendEncoded, sendToPeer } from "../../transport/server/lanes";
import { type Peer, peers } from "../../transport/server/peers";
import { report } from "../../transport/server/violations";
import { warnOccasionally, type WarningLog } from "../../transport/warnOccasionally";
import { type Listener, Listeners } from "../Listeners";
import { hasMiddleware, passesMiddleware } from "../middleware";
import { Failure, failureReply, heading } from "./framing";

/** A request that came while there was no listener. */
interface Pending {
	readonly request: Request;
	readonly peer: Peer;
	readonly deadline: number;
}

export function sendFailure(replies: Channel, request: Request, peer: Peer, failure: Failure): void {
	// No honest call has a number too large to double.
	const reply = failureReply(request.call % 2 ** 52, failure);
	if (request.replyDirectly !== undefined) request.replyDirectly(replies, reply);
	else if (!peer.isLeaving) sendEncoded(replies, reply, [peer]);
}

function sendAnswer(replies: Channel, request: Request, peer: Peer, answer: unknown): void {
	heading.next = (request.call % 2 ** 52) * 2;
	if (request.replyDirectly !== undefined) {
		request.replyDirectly(
			replies,
			encodeOrRaise(replies.name, replies.schema, replies, answer, reliableLane.outbox.limits),
		);
	} else if (!peer.isLeaving) {
		sendToPeer(reliableLane, replies, answer, peer);
	}
}

// A client decides how often a faulty handler runs, so it must not decide how much is logged.
const WARNING_BURST = 10;
const warnings: WarningLog = new Map();

const withTraceback = (raised: unknown): string => debug.traceback(tostring(raised), 2);

/** Gives each call of one query to its oldest listener, and makes sure that it gets a reply. */
export class QueryServer {
	public readonly listeners: Listeners;
	private pending = new Array<Pending>();
	private isRetryDue = false;
	private isExpiryDue = false;

	public constructor(
		requests: Channel,
		private readonly replies: Channel,
		private readonly timeout: number,
	) {
		this.listeners = new Listeners(replies.name, () => this.retrySoon());
		requests.deliver = (request, player) => this.admit(request as Request, peers.get(player!)!);
	}

	private admit(request: Request, peer: Peer): void {
		const name = this.replies.name;
		if (peer.queriesInFlight >= limits.maxQueriesInFlight) {
			sendFailure(this.replies, request, peer, Failure.Busy);
			return report(peer, "queriesInFlight", name, `${limits.maxQueriesInFlight} queries are already in flight`);
		}
		peer.queriesInFlight += 1;
		if (hasMiddleware()) {
			const [ok, passes] = xpcall(passesMiddleware, withTraceback, name, request.data, peer.player);
			if (!ok) this.warn(`middleware failed on ${name}: ${passes}`);
			if (!ok || passes === false) return this.fail(request, peer, Failure.Dropped);
		}
		if (this.pending.isEmpty()) this.serve(request, peer);
		else this.postpone({ request, peer, deadline: os.clock() + this.timeout });
	}

	private serve(request: Request, peer: Peer, deadline?: number): void {
		let wasSeen = false;
		for (const listener of this.listeners.current) {
			if (listener.mode !== "wait" || !this.listeners.take(listener)) continue;
			wasSeen = true;
			listener.callback(request.data, peer.player);
		}
		let oldest: Listener | undefined;
		for (const listener of this.listeners.current) {
			if (listener.mode === "wait") continue;
			oldest = listener;
			break;
		}
		if (oldest === undefined) {
			if (wasSeen) return this.answer(request, peer, undefined);
			return this.postpone({ request, peer, deadline: deadline ?? os.clock() + this.timeout });
		}
		this.listeners.take(oldest);
		const [ok, result] = xpcall(oldest.callback, withTraceback, request.data, peer.player);
		if (ok) return this.answer(request, peer, result);
		this.warn(`the handler of ${this.replies.name} failed: ${result}`);
		this.fail(request, peer, Failure.Handler);
	}

	private answer(request: Request, peer: Peer, answer: unknown): void {
		const [ok, raised] = pcall(sendAnswer, this.replies, request, peer, answer);
		if (ok) {
			peer.queriesInFlight -= 1;
		} else {
			this.warn(`the handler of ${this.replies.name} returned a wrong value: ${raised}`);
			this.fail(request, peer, Failure.Handler);
		}
	}

	private warn(message: string): void {
		warnOccasionally(warnings, this, message, WARNING_BURST);
	}

	private fail(request: Request, peer: Peer, failure: Failure): void {
		peer.queriesInFlight -= 1;
		sendFailure(this.replies, request, peer, failure);
	}

	private postpone(pending: Pending): void {
		this.pending.push(pending);
		if (!this.isExpiryDue) this.expireLater();
	}

	// A call that its client has given up on must not run later: the player was told that it failed.
	private expire(): void {
		const all = this.pending;
		const now = os.clock();
		const isLive = ({ peer, deadline }: Pending): boolean => deadline > now && !peer.isLeaving;
		this.pending = all.filter(isLive);
		for (const pending of all) if (!isLive(pending)) this.fail(pending.request, pending.peer, Failure.Unanswered);
	}

	private expireLater(): void {
		this.isExpiryDue = true;
		task.delay(math.min(this.timeout, 1), () => {
			this.isExpiryDue = false;
			this.expire();
			if (!this.pending.isEmpty() && !this.isExpiryDue) this.expireLater();
		});
	}

	private readonly retrySink: Sink = {
		deliver: (value) =>
			this.serve((value as Pending).request, (value as Pending).peer, (value as Pending).deadline),
	};

	private retrySoon(): void {
		if (this.pending.isEmpty() || this.listeners.current.isEmpty() || this.isRetryDue) return;
		this.isRetryDue = true;
		task.defer(() => {
			this.isRetryDue = false;
			this.expire();
			const values = borrowList();
			this.pending.forEach((pending, index) => (values[index + 1] = pending));
			enqueue(this.retrySink, values, this.pending.size(), 0);
			this.pending = [];
			dispatch();
		});
	}
}
