import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer } from "ws";
import { MAX_MESSAGE_BYTES, type Place } from "../../shared/protocol";
import { hasCode, UserError } from "../errors";
import type { Log } from "../log";
import { StudioLink } from "./StudioLink";

/** A client that says goodbye but keeps its socket open would otherwise hold the daemon for half a minute. */
const CLOSE_TIMEOUT_MS = 250;

export interface Listener {
	readonly address: string;
	readonly port: number;
	onHello?: (link: StudioLink, place: Place) => void;
	close(): Promise<void>;
}

/**
 * Browsers always send their page's origin. Some native clients repeat the `ws://` address there, which no page can
 * have. The host check stops a page whose own domain has been pointed at this machine.
 */
function isFromWebPage({ headers }: IncomingMessage): boolean {
	const origins = [headers.origin, headers["sec-websocket-origin"]];
	if (origins.some((origin) => origin !== undefined && !String(origin).startsWith("ws://"))) return true;
	return !/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? "");
}

/** Accepts the plugin's WebSocket on loopback only. */
export async function listen(port: number, log: Log): Promise<Listener> {
	// Not written inline, since the published types lack `closeTimeout`.
	const options = { noServer: true, maxPayload: MAX_MESSAGE_BYTES, closeTimeout: CLOSE_TIMEOUT_MS };
	const sockets = new WebSocketServer(options);
	const server = createServer((_, response) =>
		response.writeHead(426).end("Only the Studio plugin connects here.\n"),
	);
	try {
		await once(server.listen(port, "127.0.0.1"), "listening");
	} catch (error) {
		if (!hasCode(error, "EADDRINUSE", "EACCES")) throw error;
		const cause = hasCode(error, "EACCES") ? "is reserved" : "is in use, perhaps by another bytelane-sync";
		throw new UserError(`Port ${port} ${cause}. Choose another with --port and in the plugin's settings.`);
	}

	const listener: Listener = {
		...(server.address() as AddressInfo),
		async close() {
			const closed = new Promise((resolve) => server.close(resolve));
			server.closeAllConnections();
			for (const socket of sockets.clients) socket.close();
			await closed;
		},
	};
	server.on("upgrade", (request, socket, head) => {
		if (isFromWebPage(request)) {
			log.warn(`Refused a connection from a web page (${request.headers.origin ?? request.headers.host}).`);
			socket.on("error", () => socket.destroy());
			socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => socket.destroy());
			return;
		}
		sockets.handleUpgrade(request, socket, head, (accepted) => {
			const link: StudioLink = new StudioLink(accepted, log, (place) => listener.onHello?.(link, place));
		});
	});
	return listener;
}
