//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { Schema } from "../../../codec/schema/Schema";
import { attributeBytes, type Channel, isProfiling } from "../../../transport";
import { listeningPlayers, onPlayerNeedsState, sendEncoded } from "../../../transport/server";
import { EXPECT_MESSAGE, open } from "../change/message";
import { readChange } from "../change/steps";
import { tallyChange } from "../change/tallyChange";

/** One player, several, or with nil everyone. */
export type Audience = Player | Player[] | undefined;

/** An update that is ready to be sent. `old` is the value that its clients have, which only a traffic profile needs. */
export interface Parcel {
	readonly old: unknown;
	readonly message: Encoded;
	readonly audience: Audience;
}

const started = new Array<Channel>();

function profile(
	channel: Channel,
	schema: Schema | undefined,
	old: unknown,
	message: Encoded,
	audience: Audience,
): void {
	const copies = typeIs(audience, "Instance") ? 1 : (audience ?? listeningPlayers()).size();
	attributeBytes(channel, message, copies, (tally) => {
		if (schema === undefined) return;
		// The change that was planned is not enough, since a patch travels as a whole value where that is shorter.
		const [reader, start] = open(message, (reference) => reference);
		tallyChange(tally.rootOf(schema), old, readChange(reader, schema, old, start)[0]);
	});
}

/** Sends a message to clients whose value is `old`. `schema` is nil for a message that is no change. */
export function sendUpdate(
	channel: Channel,
	schema: Schema | undefined,
	old: unknown,
	message: Encoded,
	audience: Audience,
): void {
	sendEncoded(channel, message, audience);
	if (isProfiling()) profile(channel, schema, old, message, audience);
}

/**
 * Has a client that lost a batch show this property's whole value together with all the others', since the batch may have
 * held a transaction. Call it before the property's own `onPlayerNeedsState`.
 */
export function resendTogether(channel: Channel): void {
	if (started.push(channel) > 1) return;
	const greeted = new WeakSet(listeningPlayers());
	onPlayerNeedsState((player) => {
		if (greeted.has(player) && started.size() > 1)
			for (const other of started) sendEncoded(other, EXPECT_MESSAGE, player);
		greeted.add(player);
	});
}
