import { decode, encode } from "../codec/encoding";
import { array, struct, tuple } from "../codec/schema/containers";
import { primitives } from "../codec/schema/primitives";
import type { Infer } from "../codec/schema/Schema";
import { varintSize } from "../codec/stream/varint";
import type { Envelope } from "../storage/envelope";

const { buff, uint32, varuint } = primitives;

// Servers of other releases read this, so it must never change (docs/topics.md).
const BUNDLE = tuple([
	array(struct({ fingerprint: uint32, topic: uint32, version: varuint })),
	array(struct({ heading: varuint, payload: buff })),
]);

/** Each of the two lists starts with its length, which takes two bytes at most. */
const EMPTY_BYTES = 4;

/** In place of a topic, marks a newer form of the message before it. A reader that predates this skips it in silence. */
export const NEWER_FORM = 0;

/** One published value, with the checksum of its topic's name. */
export interface Message {
	readonly topic: number;
	/** The value as each of the sender's types for the topic, oldest first. */
	readonly forms: readonly Envelope[];
}

/** Messages that travel together. What those of one topic have in common is written once, as a heading. */
export class Bundle {
	/** The most that `toBytes` gives. */
	public size = EMPTY_BYTES;
	private headings: Infer<typeof BUNDLE>[0] = [];
	private readonly messages: Infer<typeof BUNDLE>[1] = [];

	/** Adds a message, unless that would take more than `room` bytes in all. */
	public tryAdd({ topic: ownTopic, forms }: Message, room: number): boolean {
		const headings = table.clone(this.headings);
		let size = this.size;
		const entries = forms.map(({ version, fingerprint, payload }, index) => {
			const topic = index === 0 ? ownTopic : NEWER_FORM;
			let heading = headings.findIndex(
				(other) => other.topic === topic && other.version === version && other.fingerprint === fingerprint,
			);
			if (heading < 0) {
				heading = headings.push({ topic, version, fingerprint }) - 1;
				size += 4 + 4 + varintSize(version);
			}
			size += varintSize(heading) + varintSize(buffer.len(payload)) + buffer.len(payload);
			return { heading, payload };
		});
		if (size > room) return false;
		for (const entry of entries) this.messages.push(entry);
		this.headings = headings;
		this.size = size;
		return true;
	}

	public toBytes(): buffer {
		return encode(BUNDLE, [this.headings, this.messages])[0];
	}
}

/** The messages in a bundle's bytes, in order. Raises when the bytes are invalid. */
export function openBundle(bytes: buffer): Message[] {
	const [headings, entries] = decode(BUNDLE, bytes);
	const messages = new Array<{ topic: number; forms: Envelope[] }>();
	for (const { heading, payload } of entries) {
		const { topic, version, fingerprint } = headings[heading] ?? error("a message has no heading", 0);
		if (topic !== NEWER_FORM) messages.push({ topic, forms: [] });
		messages[messages.size() - 1]?.forms.push({ version, fingerprint, payload });
	}
	return messages;
}
