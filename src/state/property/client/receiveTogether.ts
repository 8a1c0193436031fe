//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import { Kind, kindOf } from "../change/message";
import { calls } from "../watch/calls";
import type { PropertyClient } from "./PropertyClient";

// The server announces all the updates of a transaction before it sends the first. One for a property that this client
// has not defined is not waited for, since its announcement is not heard either.

const awaited = new Set<PropertyClient>();
let held = new Array<[PropertyClient, Encoded]>();

/** Applies an update, and calls observers, once all that were announced with it have come. */
export function receiveTogether(client: PropertyClient, message: Encoded): void {
	const kind = kindOf(message);
	if (kind === Kind.Expect) {
		awaited.add(client);
		return;
	}
	if (awaited.isEmpty()) {
		client.receive(message);
	} else {
		held.push([client, message]);
		if (kind !== Kind.Instances) awaited.delete(client);
		if (!awaited.isEmpty()) return;
		const updates = held;
		held = [];
		for (const [receiver, update] of updates) receiver.receive(update);
	}
	calls.run();
}
