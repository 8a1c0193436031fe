//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { cloneTree } from "../value/tables";
import type { Refresh } from "../visibility/Sights";
import { Draft } from "./Draft";
import type { Holder } from "./Holder";

/** What a transaction has done to one property, over what the property holds. A nil player stands for the shared value. */
export class Staging {
	public shared?: Draft;
	/** False for an override that is cleared. */
	public readonly overrides = new Map<Player, Draft | false>();
	public readonly refreshes = new Array<Refresh>();

	public constructor(
		private readonly schema: Schema,
		private readonly sharedHolder: Holder,
		private readonly overrideOf: (player: Player) => Holder | undefined,
	) {}

	/** Whether a player has the shared value now. */
	public shares(player: Player): boolean {
		const own = this.overrides.get(player);
		return own === false || (own === undefined && this.overrideOf(player) === undefined);
	}

	/** The draft that is a player's value, if any is. */
	public draftOf(player: Player | undefined): Draft | undefined {
		return player === undefined || this.shares(player)
			? this.shared
			: (this.overrides.get(player) as Draft | undefined);
	}

	public read(player: Player | undefined): unknown {
		const draft = this.draftOf(player);
		if (draft !== undefined) return draft.read();
		return (player === undefined || this.shares(player) ? this.sharedHolder : this.overrideOf(player)!).value;
	}

	/** The draft in which a player's own value is changed. */
	public openDraft(player: Player | undefined): Draft {
		if (player === undefined) return (this.shared ??= new Draft(this.schema, this.sharedHolder.value));
		const own = this.overrides.get(player);
		if (own !== undefined && own !== false) return own;
		// Where it starts from another value than the player has, its tables may end up in their holder.
		const isMoved = own === false || (this.shared !== undefined && this.shares(player));
		const draft = new Draft(this.schema, isMoved ? cloneTree(this.read(player)) : this.read(player));
		this.overrides.set(player, draft);
		return draft;
	}
}
