import type { ClassExtension, Peer } from "../../testing";
import { requireLune } from "../../testing/engine/lune";
import { encodeJson } from "./encodeJson";

interface LuneSocket {
	send(text: string): void;
	next(): string | undefined;
	close(): void;
}

interface Stream {
	socket?: LuneSocket;
	readonly outbox: string[];
	isSending: boolean;
	isClosed: boolean;
}

const net = requireLune<{ socket: (url: string) => LuneSocket }>("net");
const MAX_CLIENTS = 6;

/** Studio's WebStreamClient over a real WebSocket. It dials only the port that it was given. */
export class Sockets {
	/** Every message that the plugin has sent. */
	readonly sent: string[] = [];
	private readonly streams = new Map<object, Stream>();
	/** Network work and events wait here for the next frame, since Lune's threads are not the simulated ones. */
	private pending: Array<() => void> = [];

	readonly classes: Record<string, ClassExtension> = {
		HttpService: {
			methods: {
				JSONEncode: (_: Instance, value: unknown) => encodeJson(value),
				CreateWebStreamClient: (_: Instance, kind: EnumItem, options: { Url: string }) =>
					this.open(kind, options.Url),
			},
		},
		SimulatedWebStreamClient: {
			events: ["Opened", "MessageReceived", "Error", "Closed"],
			methods: {
				Send: (client: Instance, text: string) => {
					const stream = this.streams.get(client);
					if (!stream?.socket) error("WebStreamClient is not open", 0);
					this.sent.push(text);
					stream.outbox.push(text);
					this.pending.push(() => task.spawn(() => this.flush(stream)));
				},
				Close: (client: Instance) => this.close(client),
			},
		},
	};

	constructor(
		private readonly port: number,
		private readonly peer: () => Peer,
	) {}

	runPending(): void {
		const actions = this.pending;
		this.pending = [];
		for (const action of actions) action();
	}

	closeAll(): void {
		for (const [client] of this.streams) this.close(client);
		this.runPending();
	}

	private open(kind: EnumItem, url: string): Instance {
		if (kind.Name !== "WebSocket") error("Only WebSocket clients are simulated", 0);
		if (url !== `ws://127.0.0.1:${this.port}`) error(`${url} is not the test's own address`, 0);
		if (this.streams.size() >= MAX_CLIENTS) error("Too many active WebStreamClients", 0);
		const client = this.peer().create("SimulatedWebStreamClient");
		const stream: Stream = { outbox: [], isSending: false, isClosed: false };
		this.streams.set(client, stream);
		this.pending.push(() => task.spawn(() => this.receive(client, stream, url)));
		return client;
	}

	private close(client: object): void {
		const stream = this.streams.get(client);
		if (!stream) return;
		this.streams.delete(client);
		stream.isClosed = true;
		this.pending.push(() => task.spawn(() => this.flush(stream)));
	}

	private receive(client: Instance, stream: Stream, url: string): void {
		const fire = (event: string, ...args: unknown[]) => {
			this.pending.push(() => this.peer().fire(client, event, ...args));
		};
		const [isOpen, socket] = pcall(() => net.socket(url));
		if (!isOpen) return fire("Error", 0, "ConnectFail");
		stream.socket = socket;
		if (stream.isClosed) return this.flush(stream);
		fire("Opened", 101, "");
		for (let text = socket.next(); text !== undefined; text = socket.next()) fire("MessageReceived", text);
		fire("Closed");
	}

	/** A failure here means that the other end has gone, which `receive` reports. */
	private flush(stream: Stream): void {
		const { socket, outbox } = stream;
		if (stream.isSending || !socket) return;
		stream.isSending = true;
		while (!outbox.isEmpty()) pcall(() => socket.send(outbox.shift()!));
		if (stream.isClosed) pcall(() => socket.close());
		stream.isSending = false;
	}
}
