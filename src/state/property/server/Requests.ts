import type { Encoded } from "../../../codec/encoding";
import type { List } from "../../../codec/stream/lists";
import { readFailure } from "../../../codec/stream/Reader";
import { type Channel, encodedBytes } from "../../../transport";
import { isPresent, report } from "../../../transport/server";
import { chargeDemand, mayDemand } from "../../demand";
import { Kind, seal } from "../change/message";
import { readInstanceRequest } from "../change/requests";
import { idOf, knownIdOf, tokenOf } from "../value/symbols";
import { type Entries, weakValues } from "../value/tables";
import { type Audience, sendUpdate } from "./sendUpdate";

const SECONDS_BETWEEN_WHOLES = 1;
const SECONDS_BETWEEN_TRIES = 0.25;
// In steps of the player's limit: what any answer costs, and a look at one id or entry.
const ANSWER_STEPS = 8;
const LOOK_STEPS = 1 / 8;

type InstancesById = Map<number, Instance>;

/** A player who has asked for something. A request that has to wait is answered later, once for all its repeats. */
interface Asker {
	wantsWhole: boolean;
	nextWholeAt: number;
	instanceRequest?: Encoded;
	timer?: thread;
	/** What was in the player's own value when they first asked, or has been sent to them since. They get no others. */
	instances?: InstancesById;
}

/** The property whose clients ask. */
export interface Source {
	/** The wire value that a player's client has. */
	readonly sentTo: (player: Player) => unknown;
	/** Sends that, and gives the message. */
	readonly sendWhole: (player: Player) => Encoded;
}

/** Adds the Instances in a wire value, keys included. Gives how many values it looked at. */
function gather(instances: InstancesById, value: unknown): number {
	let count = 1;
	if (typeIs(value, "Instance")) {
		instances.set(idOf(value), value);
	} else if (typeIs(value, "table")) {
		for (const [key, item] of value as Entries) count += gather(instances, key) + gather(instances, item);
	} else if (typeIs(value, "userdata") && tokenOf(value) !== undefined) {
		count += gather(instances, tokenOf(value)!.references);
	}
	return count;
}

/** Answers clients that ask for the whole value, or for Instances that they could not see, within each player's limit. */
export class Requests {
	private readonly askers = new Map<Player, Asker>();

	public constructor(
		private readonly channel: Channel,
		private readonly source: Source,
	) {}

	public answer(request: Encoded, player: Player): void {
		if (!isPresent(player)) return;
		const asker = this.askers.get(player) ?? { wantsWhole: false, nextWholeAt: -math.huge };
		this.askers.set(player, asker);
		if (buffer.len(request.bytes) === 0 && request.referenceCount === 0) asker.wantsWhole = true;
		else asker.instanceRequest = request;
		this.serve(player, asker);
	}

	/** Must be told of each update that is sent. */
	public noteSent({ references, referenceCount }: Encoded, audience: Audience): void {
		if (referenceCount === 0) return;
		const listed = typeIs(audience, "Instance") ? [audience] : audience;
		for (const [player, { instances }] of this.askers) {
			if (instances !== undefined && (listed?.includes(player) ?? true)) gather(instances, references);
		}
	}

	/** From now on the player can ask only for what is in their value, and not for what they were sent before. */
	public revoke(player: Player): void {
		const asker = this.askers.get(player);
		if (asker !== undefined) asker.instances = undefined;
	}

	public forget(player: Player): void {
		const timer = this.askers.get(player)?.timer;
		this.askers.delete(player);
		if (timer !== undefined) task.cancel(timer);
	}

	private serve(player: Player, asker: Asker): void {
		const name = this.channel.name;
		if (asker.instanceRequest !== undefined && mayDemand(player, name)) this.sendInstances(player, asker);
		if (asker.wantsWhole && os.clock() >= asker.nextWholeAt && mayDemand(player, name)) {
			asker.wantsWhole = false;
			asker.nextWholeAt = os.clock() + SECONDS_BETWEEN_WHOLES;
			chargeDemand(player, encodedBytes(this.source.sendWhole(player)), ANSWER_STEPS);
		}
		if (asker.timer !== undefined || (!asker.wantsWhole && asker.instanceRequest === undefined)) return;
		asker.timer = task.delay(SECONDS_BETWEEN_TRIES, () => {
			asker.timer = undefined;
			if (isPresent(player)) this.serve(player, asker);
		});
	}

	private sendInstances(player: Player, asker: Asker): void {
		const request = asker.instanceRequest!;
		asker.instanceRequest = undefined;
		const [ok, ids] = pcall(readInstanceRequest, request);
		if (!ok) {
			chargeDemand(player, 0, ANSWER_STEPS);
			return report(player, "malformed", this.channel.name, readFailure(ids));
		}
		let looks = ids.size() + request.referenceCount;
		for (const position of $range(1, request.referenceCount)) {
			const id = knownIdOf(request.references[position]);
			if (id !== undefined) ids.push(id);
		}
		if (asker.instances === undefined) {
			asker.instances = weakValues();
			looks += gather(asker.instances, this.source.sentTo(player));
		}
		const found = [...new Set(ids)].mapFiltered((id) => asker.instances!.get(id));
		const bytes = buffer.fromstring(string.char(Kind.Instances));
		const message = seal({ bytes, references: found as unknown as List, referenceCount: found.size() });
		sendUpdate(this.channel, undefined, undefined, message, player);
		chargeDemand(player, encodedBytes(message), ANSWER_STEPS + looks * LOOK_STEPS);
	}
}
