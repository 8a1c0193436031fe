//!native
//!optimize 2
import type { Purchase, Receipt } from "../../workloads/values";
import type { Contestant, Side } from "../Contestant";
import { booleans, nativeBooleans } from "./booleans";
import type { Codec } from "./Codec";
import { avatars, characters, entities, purchase, receipt, scores } from "./fixedCodecs";
import { inventory, small, units } from "./variableCodecs";

const CODECS = { entities, booleans, small, inventory, characters, scores, avatars, units, broadcast: characters };
const MESSAGE_ID = 1;

// Large enough for any workload's frame, so that a write never checks for room.
const outgoing = buffer.create(2 ** 18);
let cursor = 0;

/** Sends the batch once a frame, and hands each incoming message to the reader that its id selects. */
function connect(side: Side, readers: Map<number, (bytes: buffer, at: number) => number>) {
	const storage = game.GetService("ReplicatedStorage");
	const remote = side.isServer ? new Instance("RemoteEvent") : (storage.WaitForChild("RemoteEvent") as RemoteEvent);
	const receive = (bytes: buffer) => {
		const length = buffer.len(bytes);
		let at = 0;
		while (at < length) at = readers.get(buffer.readu8(bytes, at))!(bytes, at + 1);
	};
	if (side.isServer) {
		remote.Parent = storage;
		remote.OnServerEvent.Connect((_, bytes) => receive(bytes as buffer));
	} else {
		remote.OnClientEvent.Connect(receive);
	}
	game.GetService("RunService").Heartbeat.Connect(() => {
		if (cursor === 0) return;
		const batch = buffer.create(cursor);
		buffer.copy(batch, 0, outgoing, 0, cursor);
		cursor = 0;
		if (side.isServer) remote.FireAllClients(batch);
		else remote.FireServer(batch);
	});
}

/** The practical limit: one batch a frame, an id for each message, a direct call to the listener, and no checks. */
export const contestant: Contestant = {
	packet: (workload, side) => {
		const codecs = side.native ? { ...CODECS, booleans: nativeBooleans } : CODECS;
		const { write, read } = codecs[workload.name as keyof typeof CODECS] as unknown as Codec<defined>;
		// In a table, as a game's listener and a library's `send` are, so that Luau cannot inline either call.
		const packet = {
			listener: (_: defined) => {},
			send: (value: defined) => {
				buffer.writeu8(outgoing, cursor, MESSAGE_ID);
				cursor = write(outgoing, cursor + 1, value);
			},
		};
		const dispatch = (bytes: buffer, at: number) => {
			const [value, after] = read(bytes, at);
			packet.listener(value);
			return after;
		};
		connect(side, new Map([[MESSAGE_ID, dispatch]]));
		const { send } = packet;
		return {
			send: (values) => {
				for (const value of values) send(value);
			},
			listen: (inbox) => {
				packet.listener = (value) => {
					inbox.push(value);
				};
			},
		};
	},
	query: (workload, side) => {
		const { respond } = workload;
		const callers = new Array<thread>();
		let inFlight = 0;
		const answer = (bytes: buffer, at: number) => {
			const [request, after] = purchase.read(bytes, at + 2);
			buffer.writeu8(outgoing, cursor, MESSAGE_ID);
			buffer.writeu16(outgoing, cursor + 1, buffer.readu16(bytes, at));
			cursor = receipt.write(outgoing, cursor + 3, respond(request) as Receipt);
			return after;
		};
		const resume = (bytes: buffer, at: number) => {
			const [response, after] = receipt.read(bytes, at + 2);
			inFlight -= 1;
			coroutine.resume(callers[buffer.readu16(bytes, at)], response);
			return after;
		};
		const readers = new Map([[MESSAGE_ID, resume]]);
		connect(side, readers);
		return {
			invoke: (request) => {
				callers[inFlight] = coroutine.running();
				buffer.writeu8(outgoing, cursor, MESSAGE_ID);
				buffer.writeu16(outgoing, cursor + 1, inFlight);
				cursor = purchase.write(outgoing, cursor + 3, request as Purchase);
				inFlight += 1;
				const [response] = coroutine.yield();
				return response as Receipt;
			},
			answer: () => readers.set(MESSAGE_ID, answer),
		};
	},
};
