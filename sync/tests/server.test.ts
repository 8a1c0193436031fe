import assert from "node:assert/strict";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { describe, it } from "node:test";
import { type ClientOptions, WebSocket, WebSocketServer } from "ws";
import { listen } from "../daemon/net/listen";
import { MAX_MESSAGE_BYTES, PROTOCOL_VERSION } from "../shared/protocol";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const hello = { type: "hello", protocol: PROTOCOL_VERSION, place: { key: "k", placeId: 0, name: "Place" } };
const node = (id: string, parent: string, className = "Folder") => ({ id, parent, name: id, className, revision: 1 });
const changes = (...instances: object[]) => ({ type: "changes", instances, removed: [], more: false });

async function dial(port: number, options?: ClientOptions): Promise<WebSocket> {
	const socket = new WebSocket(`ws://127.0.0.1:${port}`, options);
	await once(socket, "open");
	return socket;
}

/** Sends messages, and resolves with the last thing that the daemon said before it hung up. */
async function lastReply(port: number, ...messages: unknown[]): Promise<{ type: string; reason: string }> {
	const socket = await dial(port);
	let reply = "null";
	socket.on("message", (data) => (reply = data.toString()));
	for (const message of messages) socket.send(typeof message === "string" ? message : JSON.stringify(message));
	await once(socket, "close");
	return JSON.parse(reply);
}

describe("the daemon's port", { concurrency: 4 }, () => {
	it("is bound to loopback only", async () => {
		const listener = await listen(0, console);
		await listener.close();
		assert.equal(listener.address, "127.0.0.1");
	});

	it("refuses web pages", async (test) => {
		const rig = await Rig.create(test);
		const port = await rig.startDaemon();
		for (const origin of ["https://page.test", `http://127.0.0.1:${port}`, "null"]) {
			await assert.rejects(dial(port, { origin }), /403/);
		}
		await assert.rejects(dial(port, { headers: { Host: `page.test:${port}` } }), /403/);
		assert.match(rig.warnings[0], /web page \(https:\/\/page\.test\)/);
		(await dial(port, { origin: `ws://127.0.0.1:${port}` })).close();
	});

	it("turns down each malformed message with its cause, and keeps serving", async (test) => {
		const rig = await Rig.create(test);
		const port = await rig.startDaemon();
		const cases: [unknown[], RegExp][] = [
			[["{"], /JSON/],
			[[null], /expected object/],
			[[{ type: "other" }], /type/],
			[[changes()], /out of turn/],
			[[hello, hello], /out of turn/],
			[[hello, { type: "applied", failures: [] }], /out of turn/],
			[[{ ...hello, place: { key: 5 } }], /place\.key/],
			[[hello, changes(node("../x", "game"))], /instances\.0\.id/],
			[[hello, changes(node("game", "game"))], /the root cannot change/],
			[[hello, changes(node("a", "missing"))], /not inside the place/],
			[[hello, changes(node("a", "b"), node("b", "a"))], /not inside the place/],
			[[hello, changes(node("a", "game", "Script"))], /not in a service/],
			[
				[hello, changes(node("a", "game"), node("b", "a")), { ...changes(), removed: ["a"] }],
				/not inside the place/,
			],
		];
		for (const [messages, cause] of cases) {
			const reply = await lastReply(port, ...messages);
			assert.equal(reply.type, "refused");
			assert.match(reply.reason, cause);
		}
		assert.deepEqual(rig.files(), {});
	});

	it("states the size limit that a message broke", async (test) => {
		const rig = await Rig.create(test);
		const socket = await dial(await rig.startDaemon());
		socket.on("error", () => socket.terminate());
		socket.send(Buffer.alloc(MAX_MESSAGE_BYTES + 1));
		await until(() => assert.match(rig.warnings.join(), /over the limit of 32 MiB/));
		socket.terminate();
	});

	it("says which side to update when versions differ", async (test) => {
		const rig = await Rig.create(test);
		const port = await rig.startDaemon();
		assert.match((await lastReply(port, { type: "hello", protocol: 0 })).reason, /version 0 .* Update the plugin/);
		assert.match(
			(await lastReply(port, { type: "hello", protocol: 99 })).reason,
			/version 99 .* Update the daemon/,
		);
	});

	for (const [reply, warning] of [
		[{ type: "refused", reason: "Update the plugin", retry: false }, /Update the plugin/],
		[{ type: "apply", operations: [{ kind: "remove" }] }, /does not understand/],
	] as const) {
		it(`has the plugin explain and switch off after "${reply.type}" from another program`, async (test) => {
			const other = new WebSocketServer({ host: "127.0.0.1", port: 0 });
			test.after(() => other.close());
			other.on("connection", (socket) => {
				for (const message of [{ type: "welcome" }, reply]) socket.send(JSON.stringify(message));
			});
			await once(other, "listening");
			const rig = await Rig.create(test);
			rig.relay.target = (other.address() as AddressInfo).port;
			await rig.openStudio([]);
			await rig.toggle();
			await rig.expectStudioWarning(warning);
			assert.equal(await rig.run(`return studio.isOn()`), false);
		});
	}
});
