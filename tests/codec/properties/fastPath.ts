import type { Encoded } from "../../../src/codec/encoding";
import type { Schema } from "../../../src/codec/schema/Schema";
import { createChannel, setCodec } from "../../../src/transport/Channel";
import { clientShape } from "../../../src/transport/client/pacer";
import { accept, createHandlers } from "../../../src/transport/receiving/handlers";
import type { Gate, Inlet } from "../../../src/transport/receiving/Inlet";
import { place } from "../../../src/transport/receiving/place";
import { createSender, NO_OUTBOXES } from "../../../src/transport/sending/createSender";
import { createOutbox, reopen } from "../../../src/transport/sending/Outbox";
import { readHead } from "../../../src/transport/wire";
import type { CodecPath } from "./codecPaths";

/** How often a path's senders and handlers have taken a message, and how often left it to the slow path. */
export const fastCounts = new Map<CodecPath, { sent: number; handled: number; declined: number }>();

const ID = 2;

function createFastPath(path: CodecPath, schema: Schema) {
	const counts = fastCounts.get(path) ?? { sent: 0, handled: 0, declined: 0 };
	fastCounts.set(path, counts);
	let heard: unknown;
	const receiver = {
		deliver: (value: unknown) => {
			heard = value;
		},
		keeper: false as const,
	};
	const channel = createChannel({
		id: ID,
		name: "It",
		schema,
		reliability: "reliable",
		acceptsClients: true,
		receiver,
	});
	setCodec(channel, path.codecOf(schema));
	const gate = { routes: new Map(), handlers: createHandlers(), screen: (_, target) => target } as Gate;
	accept(gate, channel);

	/** `isWhole` chooses between a compiled sender and the runtime's around a compiled writer. */
	const send = (value: unknown, isWhole: boolean): Encoded | undefined => {
		const outbox = createOutbox(clientShape(true));
		reopen(outbox);
		// Earlier batches leave their bytes behind.
		buffer.fill(outbox.buffer, 0, 255);
		const destination = { own: outbox, outboxes: NO_OUTBOXES, counts: channel, sendSlowly: () => "slow" };
		const isTaken = createSender(channel, destination, isWhole ? undefined : (write) => write)(value) !== "slow";
		counts[isTaken ? "sent" : "declined"] += 1;
		if (!isTaken) assert(outbox.cursor + outbox.attached === 0, "a message that was declined is in the batch");
		if (!isTaken) return undefined;
		const [id, , start, finish, referenceCount] = readHead(outbox.buffer, 0);
		assert(
			id === ID && finish === outbox.cursor && referenceCount === outbox.attached,
			"the entry's head is wrong",
		);
		const bytes = buffer.fromstring(buffer.readstring(outbox.buffer, start, finish - start));
		return { bytes, references: outbox.references, referenceCount, memory: outbox.memory - channel.codec!.memory };
	};

	const handle = ({ bytes: message, references, referenceCount }: Encoded) => {
		const count = channel.holdsReferences ? string.char(referenceCount % 256) : "";
		const entry = count + buffer.tostring(message);
		const handler = gate.routes.get(ID)!.handler;
		if (!handler || entry.size() > 127 || (referenceCount > 0 && count === "")) return undefined;
		const bytes = buffer.fromstring(`..${entry}`);
		const inlet = { messages: 0, memory: 0 } as Inlet;
		[place.sender, place.referencesOf, place.references, place.referenceCursor] = [inlet, bytes, references, 0];
		if (!handler(bytes, 2, buffer.len(bytes), inlet)) {
			assert(inlet.memory + place.referenceCursor === 0, "an entry that was declined has been charged");
			return undefined;
		}
		counts.handled += 1;
		return { value: heard, memory: inlet.memory - channel.codec!.memory };
	};
	return { send, handle };
}

/** The transport's sender and handler for a schema. Each gives nil where it leaves a message to the slow path. */
export function fastPathOf(path: CodecPath, schema: Schema): ReturnType<typeof createFastPath> {
	const known =
		(schema.derived.get(path.name) as ReturnType<typeof createFastPath> | undefined) ??
		createFastPath(path, schema);
	schema.derived.set(path.name, known);
	return known;
}
