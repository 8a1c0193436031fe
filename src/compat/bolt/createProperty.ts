import { raise } from "../../codec/raise";
import { optional } from "../../codec/schema/containers";
import { expectFunction } from "../../codec/schema/define";
import { primitives } from "../../codec/schema/primitives";
import type { Schema } from "../../codec/schema/Schema";
import { loadLater } from "../../loading/loadLater";
import { defineProperty } from "../../state/property/defineProperty";
import type * as Transaction from "../../state/property/server/transaction";
import { importValue } from "../../state/property/value/importValue";
import { isSame } from "../../state/property/value/isSame";
import { runInThread } from "../../scheduling/runInThread";
import { currentSide, serverHalf } from "../../transport";
import { Declaration } from "../shared/Declaration";
import { expectSide } from "../shared/expectSide";
import { Observers } from "./Observers";
import { expectCoders, fromPayload, PAYLOAD, type Payload, toPayload } from "./payload";
import type { RemoteProperty } from "./types";

const ANY_VALUE = primitives.auto as unknown as Schema;
// The most that `maxDepth` can be raised to. Only a cycle goes deeper.
const DEEPEST = 1000;
// A client starts with nil, which says that the server's value has not arrived.
const WIRE = optional(PAYLOAD);

const transactions = loadLater<typeof Transaction>("state/property/server/transaction");

/** The values that are kept here could not be taken back, and would then differ from the clients'. */
function expectChange(label: string, method: string): void {
	expectSide("server", label, method);
	if (transactions().isTransacting())
		raise(`${label}: ${method} cannot be part of a transaction. Call it afterwards.`);
}

/** A deep copy that keeps metatables, since a deserializer may build objects. */
function clone(label: string, value: unknown, depthLeft: number): unknown {
	if (typeIs(value, "buffer")) return buffer.fromstring(buffer.tostring(value));
	if (!typeIs(value, "table")) return value;
	if (depthLeft === 0) raise(`${label}: the value is part of a cycle, or is nested too deeply.`);
	const copy = table.clone(value as Map<unknown, unknown>);
	for (const [key, item] of pairs(copy)) copy.set(key, clone(label, item, depthLeft - 1));
	return copy;
}

/** Compares two values deeply. Those that only a serializer can send, such as a table with functions as keys, differ. */
function isEqual(first: unknown, second: unknown): boolean {
	const wireForm = (value: unknown): unknown => importValue(ANY_VALUE, value, DEEPEST);
	const [ok, isAlike] = pcall(() => isSame(ANY_VALUE, wireForm(first), wireForm(second)));
	return ok && isAlike;
}

/**
 * Makes a Bolt property out of a property of payloads. Bolt gives the server back exactly what it set, however much a
 * serializer leaves out, so the values are kept here as well.
 */
export function createProperty(
	label: string,
	defaultValue: unknown,
	serializer?: Callback,
	deserializer?: Callback,
): RemoteProperty<unknown> {
	expectCoders(label, serializer, deserializer);
	const isClient = currentSide() === "client";
	const copyOf = (value: unknown): unknown => clone(label, value, DEEPEST);
	// `nil` skips the serializer, so that it can be the default of any property.
	const payloadOf = (value: unknown): Payload => toPayload([value], value === undefined ? undefined : serializer);

	let current = copyOf(defaultValue);
	const overrides = new Map<Player, unknown>();
	const gone = new WeakSet<Player>();
	const observers = new Observers((observer) => runInThread(observer, copyOf(current)));
	const property = new Declaration(
		label,
		defineProperty({ value: WIRE, default: isClient ? undefined : payloadOf(current) }),
	);

	const change = (value: unknown): void => {
		const isChanged = !isEqual(current, value);
		current = value;
		if (isChanged) observers.announceChange();
	};
	const receive = (payload: Payload | undefined): void => {
		if (payload === undefined) return;
		const isNil = payload.form === "plain" && payload.arguments[0] === undefined;
		change(isNil ? undefined : fromPayload(payload, deserializer)[0]);
	};
	const override = (method: string, player: Player, value: unknown): void => {
		expectChange(label, method);
		const copy = copyOf(value);
		if (copy === undefined) property.api!.clearFor(player);
		else property.api!.setFor(player, payloadOf(copy));
		if (!gone.has(player)) overrides.set(player, copy);
	};

	if (isClient) property.whenReady((api) => api.observe(receive));
	else {
		serverHalf().onPlayerRemoved((player) => {
			overrides.delete(player);
			gone.add(player);
		});
	}

	return {
		Get() {
			return copyOf(current);
		},

		GetFor(player) {
			return copyOf(overrides.has(player) ? overrides.get(player) : current);
		},

		Observe(observer) {
			expectFunction(observer, `${label}: the listener`);
			return observers.add(observer);
		},

		Set(value) {
			expectChange(label, "Set");
			const copy = copyOf(value);
			property.api!.set(payloadOf(copy));
			overrides.clear();
			change(copy);
		},

		SetFor(player, value) {
			override("SetFor", player, value);
		},

		ClearFor(player) {
			override("ClearFor", player, undefined);
		},
	};
}
