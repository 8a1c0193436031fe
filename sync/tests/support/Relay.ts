import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

type Direction = "toStudio" | "toDaemon";

/**
 * The port that the plugin dials. It passes bytes on unchanged, stays the test's own while daemons come and go, and
 * can hold traffic back so that a race happens in a chosen order.
 */
export class Relay {
	/** The port of the daemon that is running, if one is. */
	target?: number;
	/** For a daemon that exits by itself, after which its port is no longer the test's. */
	isSingleUse = false;
	private readonly sockets = new Set<Socket>();
	private readonly held = new Map<Direction, (() => void)[]>();
	private readonly server = createServer({ noDelay: true }, (studio) => {
		if (this.target === undefined) return void studio.destroy();
		const daemon = connect({ port: this.target, host: "127.0.0.1", noDelay: true });
		if (this.isSingleUse) this.target = undefined;
		this.forward(studio, daemon, "toDaemon");
		this.forward(daemon, studio, "toStudio");
	});

	get port(): number {
		return (this.server.address() as AddressInfo).port;
	}

	async open(): Promise<void> {
		await once(this.server.listen(0, "127.0.0.1"), "listening");
	}

	hold(direction: Direction): void {
		this.held.set(direction, []);
	}

	isHolding(direction: Direction): boolean {
		return (this.held.get(direction)?.length ?? 0) > 0;
	}

	release(): void {
		for (const deliver of [...this.held.values()].flat()) deliver();
		this.held.clear();
	}

	/** Drops the connection, and whatever was held. */
	cut(): void {
		this.held.clear();
		for (const socket of this.sockets) socket.destroy();
	}

	close(): void {
		this.cut();
		this.server.close();
	}

	private forward(from: Socket, to: Socket, direction: Direction): void {
		this.sockets.add(from);
		from.on("data", (data) => {
			const queue = this.held.get(direction);
			if (queue) queue.push(() => to.write(data));
			else to.write(data);
		});
		from.on("error", () => to.destroy());
		from.on("close", () => {
			this.sockets.delete(from);
			to.end();
		});
	}
}
