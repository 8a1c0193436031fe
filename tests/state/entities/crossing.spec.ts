/// <reference types="@rbxts/testez/globals" />
import type { RemoteCall } from "../../../testing";
import { expectEqual } from "../../support/expectEqual";
import { batchOf } from "../../transport/rawClient";
import { recordViolations, stall } from "../../support/networkGames";
import { callsAtRest, mobAt, mobGame, recordCalls, recordEvents } from "./entityGame";

const isDown = ({ direction }: RemoteCall) => direction === "toClient";

export = () => {
	it("keeps other entities moving while an addition is held up, and gives its changes to no other", () => {
		const { onServer, onClient, world, settle } = mobGame();
		onServer.set(1, mobAt(0));
		onServer.set(2, mobAt(0, 0, "old"));
		settle();
		const stop = world.intercept((call) => (call.reliable && isDown(call) ? 2 : 0));
		onServer.remove(2);
		for (const frame of $range(1, 60)) {
			onServer.set(1, mobAt(frame));
			onServer.set(3, mobAt(-frame));
			world.step();
		}
		expectEqual([onClient.get(1)!.position.X > 50, onClient.get(2), onClient.get(3)], [true, mobAt(0, 0, "old")]);
		stop();
		world.advance(1.5);
		expectEqual([onClient.get(2), onClient.get(3), callsAtRest(world)], [undefined, mobAt(-60), 0]);
	});

	it("does not give a late change to the entity that has taken the id and the slot", () => {
		const { onServer, onClient, world, settle } = mobGame();
		onServer.set(1, mobAt(0));
		settle();
		const stop = world.intercept((call) => (call.reliable ? 0 : 1));
		onServer.set(1, mobAt(5));
		settle();
		stop();
		onServer.remove(1);
		onServer.set(1, mobAt(100));
		const events = recordEvents(onClient);
		world.advance(2);
		expectEqual([events, onClient.get(1)], [["added 1", "removed 1", "added 1"], mobAt(100)]);
	});

	it("adds and removes with no unreliable message at all, and mends the changes afterwards", () => {
		const { onServer, onClient, world, settle } = mobGame();
		const stop = world.intercept(({ reliable }) => reliable);
		for (const id of $range(1, 50)) {
			onServer.remove(id - 2);
			onServer.set(id, mobAt(id));
			settle();
			onServer.update(id, { health: 1 });
		}
		expectEqual(onClient.ids().sort(), [49, 50]);
		stop();
		settle();
		expectEqual([onClient.get(49), onClient.get(50)], [onServer.get(49), onServer.get(50)]);
	});

	for (const direction of ["toClient", "toServer"] as const) {
		it(`never goes back during a stall ${direction} that is longer than its history`, () => {
			const base = mobGame({}, 1, { network: { latency: 0.05, jitter: 0.1 } });
			const { onServer, onClient, world } = base;
			let last = 0;
			onClient.onChanged((_, { position, name }) => {
				expectEqual([position.X > last, name], [true, `${position.X.idiv(100)}`]);
				last = position.X;
			});
			for (const frame of $range(1, 720)) {
				if (frame === 60) stall(base, direction, 8);
				onServer.set(1, mobAt(frame, 0, `${frame.idiv(100)}`));
				world.step();
			}
			world.advance(1);
			expectEqual([last, world.errors, callsAtRest(world)], [720, [], 0]);
		});
	}

	it("falls silent over a round trip that is longer than its history", () => {
		const { onServer, onClient, world } = mobGame({}, 1, { network: { latency: 1.5 } });
		for (const frame of $range(1, 300)) {
			onServer.set(1, mobAt(frame));
			world.step();
		}
		world.advance(5);
		expectEqual([onClient.get(1), callsAtRest(world)], [mobAt(300), 0]);
	});

	it("starts a client again when a reliable message could not be sent", () => {
		const { onServer, onClient, world, settle } = mobGame();
		onServer.set(1, mobAt(1));
		onServer.set(2, mobAt(2));
		settle();
		const stop: () => void = world.intercept((call) => {
			if (!call.reliable || !isDown(call)) return;
			stop();
			error("planned");
		});
		onServer.remove(1);
		for (const frame of $range(1, 30)) {
			onServer.set(3, mobAt(frame));
			world.step();
		}
		settle();
		expectEqual([onClient.ids().sort(), onClient.get(3), callsAtRest(world)], [[2, 3], mobAt(30), 0]);
	});

	it("reports acknowledgements that no honest client sends, and a second subscription", () => {
		const base = mobGame({}, 2);
		const { onServer, onClients, clients, world, settle } = base;
		const violations = recordViolations(base);
		const forged = [string.char(0xff, 0x7f, 1), string.char(1, 99), string.char(1), string.char(1, 1, 1)];
		world.intercept(({ client, direction, args }) => {
			if (client !== clients[0] || direction !== "toServer" || forged.isEmpty()) return;
			args[0] = batchOf([buffer.readu8(args[0] as buffer, 0) / 2, forged.pop()!]);
		});
		for (const x of $range(1, 3)) {
			onServer.set(1, mobAt(x));
			settle();
		}
		expectEqual(violations.map(({ kind }) => kind).join(" "), "malformed malformed malformed malformed");
		expectEqual([onClients[0].get(1), onClients[1].get(1)], [mobAt(3), mobAt(3)]);

		const late = base.addClient();
		let subscription: RemoteCall | undefined;
		world.intercept((call) => {
			if (call.client === late && !isDown(call)) subscription = call;
		});
		late.run(() => base.build(late.Bytelane));
		settle();
		const calls = recordCalls(world, late);
		(subscription!.remote as RemoteEvent).FireServer(subscription!.args[0]);
		settle();
		expectEqual([violations[4].kind, calls], ["direction", []]);
	});
};
