//!native
//!optimize 2
import { union } from "../../codec/schema/choices";
import { array, struct } from "../../codec/schema/containers";
import { expectFunction } from "../../codec/schema/define";
import { primitives } from "../../codec/schema/primitives";
import type { Infer } from "../../codec/schema/Schema";
import { bounded } from "../../codec/schema/wrappers";
import { lastPosition } from "../../codec/stream/lists";
import { BufferReader } from "./BufferReader";
import { BufferWriter } from "./BufferWriter";

/** Arguments by position, from 1. A `nil` leaves a gap. */
export type Values = unknown[];

// Luau cannot unpack much more than this, and a client must not be able to make a listener throw.
export const ARGUMENTS = bounded(array(primitives.auto), { max: 4096 });

// Both forms fit one type, because a side that only sends may declare only the serializer, and the other side only
// the deserializer.
export const PAYLOAD = union("form", {
	plain: struct({ arguments: ARGUMENTS }),
	serialized: struct({ bytes: primitives.buff, instances: array(primitives.inst) }),
});
export type Payload = Infer<typeof PAYLOAD>;

// Serializers written for Bolt count on this much room when they write to `Buffer` themselves.
const WRITER_BYTES = 100_000;
let spareBuffer: buffer | undefined;

declare function unpack(values: Values, first: number, last: number): LuaTuple<unknown[]>;

/** Returns the values one by one. A plain spread may stop at a gap. */
export function spread(values: Values): LuaTuple<unknown[]> {
	return unpack(values, 1, lastPosition(values));
}

/** Keeps all the results of a call, which roblox-ts puts in a table only when they are an argument. */
export function collect(results: LuaTuple<Values>): Values {
	return results as Values;
}

/** Raises unless each of the two is a function or left out. */
export function expectCoders(label: string, serializer: unknown, deserializer: unknown): void {
	if (serializer !== undefined) expectFunction(serializer, `${label}: the serializer`);
	if (deserializer !== undefined) expectFunction(deserializer, `${label}: the deserializer`);
}

/** Returns what travels for the values. */
export function toPayload(values: Values, serializer?: Callback): Payload {
	if (serializer === undefined) return { form: "plain", arguments: values };

	// Taken while in use, since a serializer may fire another event.
	const space = spareBuffer ?? buffer.create(WRITER_BYTES);
	spareBuffer = undefined;
	const writer = new BufferWriter(space);
	serializer(writer, ...spread(values));
	writer.Fit();
	buffer.fill(space, 0, 0);
	spareBuffer = space;
	return { form: "serialized", bytes: writer.Buffer, instances: writer.UsedInstances };
}

/** Returns the values in a payload. Raises on the wrong form, so that no client gets around a deserializer's checks. */
export function fromPayload(payload: Payload, deserializer?: Callback): Values {
	if (payload.form === "plain") {
		if (deserializer !== undefined) error("it was sent without a serializer, but has a deserializer here", 0);
		return payload.arguments;
	}
	if (deserializer === undefined) error("it was sent with a serializer, but has no deserializer here", 0);
	const reader = new BufferReader(payload.bytes);
	reader.UsedInstances = payload.instances;
	return collect((deserializer as (reader: BufferReader) => LuaTuple<Values>)(reader));
}
