//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { isProfiling } from "../../../transport";
import { applyChange, type Change, replacement, within } from "../change/Change";
import { keysOf, type Path, stepInto } from "../Path";
import { encodeChange } from "../server/planUpdate";
import type { Parcel } from "../server/sendUpdate";
import { type Plan, withoutChanges } from "../server/transaction";
import { hasPersonalParts, hidesParts, NO_SIGHT, publicSchemaOf, restrict, type Sight } from "./publicSchema";
import { Sieve, type Subject, survey, type Viewer } from "./Sieve";

/** Asks for rules to be asked again: those on the way to a part, and those in it. */
export interface Refresh {
	/** Nil for all. */
	readonly player?: Player;
	readonly path: Path;
}

/** The change that changes nothing, and reaches as far along a path as any rule does. */
function touchOf(root: Schema, whole: unknown, path: Path): Change {
	const keys = new Array<defined>();
	let [schema, value] = [root, whole];
	for (const key of keysOf(path)) {
		const [inner, part] = stepInto(schema, value, key);
		if (!hidesParts(schema) || inner === undefined) break;
		keys.push(key);
		[schema, value] = [inner, part];
	}
	return within(keys, replacement(value));
}

/** What each player may see of a property that hides parts, as their client has been told. */
export class Sights {
	private readonly sights = new Map<Player, Sight>();

	public constructor(
		private readonly name: string,
		private readonly schema: Schema,
		private readonly onLoss: (player: Player) => void,
	) {}

	/** What a player's client has of their value. The first call asks the rules. */
	public visibleOf(player: Player, subject: Subject): unknown {
		if (!this.sights.has(player)) {
			const sight = withoutChanges(() => survey({ name: this.name, player }, this.schema, subject));
			this.sights.set(player, sight);
		}
		return restrict(this.schema, subject.value, this.sights.get(player)!);
	}

	public forget(player: Player): void {
		this.sights.delete(player);
	}

	/** Adds to a plan what some players, who all have the value `old`, are to be told of a change to it. */
	public plan(
		plan: Plan,
		players: Player[],
		old: Subject,
		change: Change | undefined,
		refreshes: readonly Refresh[],
	): void {
		const viewers = players.filter((player) => this.sights.has(player));
		const common = change !== undefined ? new Sieve(this.schema, old, change) : undefined;
		const isRefreshed = !refreshes.isEmpty() && hasPersonalParts(this.schema);
		let whole: Sieve | undefined;
		for (const player of viewers) {
			const own = isRefreshed ? refreshes.filter((refresh) => (refresh.player ?? player) === player) : refreshes;
			let sieve = common;
			if (isRefreshed && own.size() === 1 && change === undefined) {
				sieve = new Sieve(this.schema, old, touchOf(this.schema, old.value, own[0].path));
			} else if (isRefreshed && !own.isEmpty()) {
				// One message must hold all of it, which only asking every rule makes sure of.
				sieve = whole ??= new Sieve(
					this.schema,
					old,
					replacement(change !== undefined ? applyChange(old.value, change, table.clone) : old.value),
				);
			}
			if (sieve === undefined) continue;
			const viewer: Viewer = { name: this.name, player };
			const sight = this.sights.get(player)!;
			const [sent, seen] = sieve.pass(viewer, sight);
			const isForAll = !sieve.isPersonal && !isRefreshed;
			if (sent !== undefined)
				plan.parcels.push(this.parcelOf(old.value, sight, sent, isForAll ? viewers : player));
			if (isForAll) return;
			if (seen !== undefined)
				plan.steps.push(() => this.sights.set(player, (applyChange(sight, seen) ?? NO_SIGHT) as Sight));
			if (viewer.mayHaveLost === true) plan.steps.push(() => this.onLoss(player));
		}
	}

	private parcelOf(old: unknown, sight: Sight, change: Change, audience: Player | Player[]): Parcel {
		const message = encodeChange(publicSchemaOf(this.schema), change.before ?? old, change);
		return { message, audience, old: isProfiling() ? restrict(this.schema, old, sight) : undefined };
	}
}
