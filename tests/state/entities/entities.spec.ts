/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { taskOf } from "../../support/networkGames";
import { callsAtRest, entityGame, mobAt, mobGame, mobType, recordEvents } from "./entityGame";

export = () => {
	it("adds, changes and removes, and then sends nothing", () => {
		const { onServer, onClient, settle, world } = mobGame();
		const events = recordEvents(onClient);
		onServer.set(7, mobAt(1.01));
		expectEqual(onServer.get(7), mobAt(1));
		settle();
		expectEqual([onClient.ids(), onClient.get(7)], [[7], mobAt(1)]);
		onServer.update(7, { health: 5, name: "boss" });
		settle();
		expectEqual(onClient.get(7), { ...mobAt(1), health: 5, name: "boss" });
		expect(callsAtRest(world)).to.equal(0);

		let last: unknown;
		onClient.onRemoved((_, value) => (last = value.name));
		onServer.remove(7);
		settle();
		expectEqual([onClient.ids(), onServer.ids(), last], [[], [], "boss"]);
		settle();
		expectEqual([onClient.get(7), onClient.sample(7), onServer.get(7), onServer.rewind(7, 0)], []);
		expectEqual(events, ["added 7", "changed 7", "removed 7"]);
	});

	it("sends nothing for a value that rounds to the same", () => {
		const { onServer, settle, world } = mobGame();
		onServer.set(1, mobAt(1));
		settle();
		onServer.set(1, mobAt(1.001));
		expect(callsAtRest(world)).to.equal(0);
	});

	it("tells of an id that is used again as one going and another coming", () => {
		const { onServer, onClient, settle } = mobGame();
		onServer.set(1, mobAt(0));
		settle();
		const events = recordEvents(onClient);
		onServer.remove(1);
		onServer.set(1, mobAt(500));
		settle();
		expectEqual(events, ["added 1", "removed 1", "added 1"]);
		expectEqual(onClient.sample(1), mobAt(500));
	});

	it("sends a string id once", () => {
		const id = "a long name for an entity";
		const { onServer, onClient, settle, world } = entityGame((B) => ({ value: mobType(B), id: B.string }));
		let mentions = 0;
		world.intercept(({ bytes }) => {
			if (bytes > id.size() + 20) mentions += 1;
		});
		for (const x of $range(1, 5)) {
			onServer.set(id, mobAt(x));
			settle();
		}
		expectEqual([onClient.get(id), mentions], [mobAt(5), 1]);
	});

	it("sends nothing to a client until it defines the namespace, and then everything", () => {
		const { onServer, addClient, build, settle, world } = mobGame({}, 0);
		const client = addClient();
		onServer.set(1, mobAt(1));
		expect(callsAtRest(world)).to.equal(0);
		const late = client.run(() => build(client.Bytelane));
		settle();
		expectEqual(late.get(1), mobAt(1));
	});

	it("sends at the rate", () => {
		for (const rate of [5, 25, 60]) {
			const { onServer, onClient, world } = mobGame({ rate });
			const events = recordEvents(onClient);
			for (const frame of $range(1, 240)) {
				onServer.set(1, mobAt(frame));
				world.step();
			}
			expect(events.size()).to.be.near(rate * 4, 3);
		}
	});

	it("spreads the players' turns over the frames of an update", () => {
		const { onServer, world } = mobGame({}, 6);
		const callsByFrame = new Array<number>();
		let calls = 0;
		world.intercept(({ direction }) => {
			if (direction === "toClient") calls += 1;
		});
		for (const frame of $range(1, 24)) {
			calls = 0;
			onServer.set(1, mobAt(frame));
			world.step();
			if (frame > 12) callsByFrame.push(calls);
		}
		expectEqual(callsByFrame, table.create(12, 2));
	});

	it("keeps telling listeners when one throws, yields, changes its copy or disconnects", () => {
		const { onServer, onClient, client, settle, world } = mobGame();
		const sleep = taskOf(client).wait;
		const heard = new Array<number>();
		client.run(() => {
			onClient.onAdded(() => error("planned"));
			onClient.onAdded(() => sleep(5));
			onClient.onAdded((_, value) => (value.health = 1));
			const disconnect: () => void = onClient.onAdded(() => disconnect());
			onClient.onAdded((_, value) => heard.push(value.health));
		});
		for (const id of $range(1, 2)) onServer.set(id, mobAt(id));
		settle();
		expectEqual([heard, world.errors.size()], [[100, 100], 2]);
	});

	it("tells a listener that is added by another of each entity once", () => {
		const { onServer, onClient, settle } = mobGame();
		const heard = new Array<number>();
		const disconnect: () => void = onClient.onAdded(() => {
			disconnect();
			onClient.onAdded((id) => heard.push(id));
		});
		for (const id of $range(1, 3)) onServer.set(id, mobAt(id));
		settle();
		expectEqual(heard.sort(), [1, 2, 3]);
	});

	it("carries on when a listener hits the script timeout", () => {
		const { onServer, onClient, client, settle, world } = mobGame();
		const heard = new Array<number>();
		onClient.onAdded(() => heard.isEmpty() && client.timeOut());
		onClient.onAdded((id) => heard.push(id));
		for (const id of $range(1, 2)) onServer.set(id, mobAt(id));
		settle();
		expectEqual([heard.sort(), world.errors.size()], [[1, 2], 1]);
	});

	it("raises for a wrong value, id or call, and changes nothing", () => {
		const { onServer, onClient, client, settle, world } = mobGame();
		onServer.set(1, mobAt(1));
		settle();
		expectError(() => onServer.set(1, { ...mobAt(2), health: 101 }), "Net.It", "health must be", "101");
		expectError(() => onServer.set(2, { ...mobAt(2), name: 5 as never }), "name must be a string");
		expectError(() => onServer.set(2, undefined as never), "Net.It", "nil");
		expectError(() => onServer.update(1, { name: "new", yaw: 0 / 0 }), "yaw must be");
		expectError(() => onServer.update(1, { helth: 1 } as never), 'no field "helth"');
		expectError(() => onServer.teleport(1, 5 as never), "teleport takes a table");
		expectError(() => onServer.update(2, { health: 1 }), "no entity 2");
		for (const id of [1.5, "one", 0 / 0] as never[]) {
			expectError(() => onServer.set(id, mobAt(1)), "an id must be");
			expectError(() => onServer.remove(id), "an id must be");
		}
		expectError(() => onServer.setFocus("Ada" as never, undefined), "setFocus needs a Player");
		expectError(() => onServer.setFocus(client.player, 5 as never), "setFocus needs a Vector3");
		expectError(() => onServer.setAudience(1, {} as never), "one of only and except");
		expectError(() => onServer.setAudience(1, { only: client.player as never }), "a list or a set");
		expectError(() => onServer.setAudience(1, { only: ["Ada" as never] }), "needs a Player");
		expectError(() => onServer.rewind(1, 0 / 0), "rewind needs a time");
		expectError(() => onServer.sample(1), "Net.It.sample belongs to the client");
		expectError(() => onClient.set(1, mobAt(1)), "Net.It.set belongs to the server");
		expectError(() => onClient.onAdded(5 as never), "must be a function");
		expectEqual([onServer.ids(), onServer.get(1), callsAtRest(world)], [[1], mobAt(1), 0]);
	});

	it("raises for wrong options", () => {
		const B = createGame(0).server.Bytelane;
		const define = (options: object) => () => B.defineEntities({ value: mobType(B), ...options });
		expectError(define({ value: B.uint8 }), "value must be a struct");
		expectError(define({ id: B.float32 }), "id must be string or");
		expectError(define({ rate: 0 }), "rate must be a number above 0");
		expectError(define({ bytesPerSecond: 10 }), "at least 256");
		expectError(define({ smoth: [] }), 'no option "smoth"');
		expectError(define({ smooth: ["name"] }), "the type of name is string");
		expectError(define({ smooth: ["place"] }), "must name a field", '"place"');
		expectError(define({ interest: { field: "yaw", radius: 5 } }), "a vector or a CFrame");
		expectError(define({ interest: { field: "position" } }), "radius must be");
	});

	it("works at once in edit mode", () => {
		const { server } = createGame(0, { mode: "edit" });
		const B = server.Bytelane;
		const { It } = server.run(() =>
			B.defineNamespace("Net", () => ({ It: B.defineEntities({ value: mobType(B) }) })),
		);
		const events = recordEvents(It);
		It.set(1, mobAt(1));
		It.set(1, mobAt(1));
		It.update(1, { position: new Vector3(2, 0, 0) });
		expectEqual([It.sample(1), It.get(1), It.rewind(1, It.viewTime())], [mobAt(2), mobAt(2), mobAt(2)]);
		It.remove(1);
		expectEqual(events, ["added 1", "changed 1", "removed 1"]);
	});
};
