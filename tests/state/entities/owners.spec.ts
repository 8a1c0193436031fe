/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { mentions, recordViolations, stall, taskOf } from "../../support/networkGames";
import { callsAtRest, entityGame, mobAt, mobGame, mobType, NEARBY, recordEvents } from "./entityGame";
import { ownedGame } from "./ownedGame";

export = () => {
	it("gives an owner their move at once, and the server and the others soon", () => {
		const { onServer, onClient, onOther, moveTo, world, corrections } = ownedGame();
		onClient.sample(1, "position");
		moveTo(5);
		expectEqual([onClient.get(1), onClient.sample(1), onClient.sample(1, "position")!.X], [mobAt(5), mobAt(5), 5]);
		onServer.update(1, { health: 1 });
		onServer.set(1, { ...onServer.get(1)!, name: "named" });
		world.advance(1);
		const value = { ...mobAt(5, 0, "named"), health: 1 };
		for (const set of [onServer, onClient, onOther]) expectEqual(set.get(1), value);
		expectEqual([onOther.sample(1), corrections, callsAtRest(world)], [value, [], 0]);
	});

	it("tells both sides of each owner, and takes the entity back from one who leaves", () => {
		const { onServer, onClient, onOther, clients, world, addClient } = ownedGame();
		const heard = new Array<string>();
		onOther.onOwnerChanged((id, owner) => heard.push(`${id} ${owner?.Name}`));
		const events = recordEvents(onOther);
		world.setNetwork({ latency: 0.05, instanceDelay: 0.5 });
		const late = addClient("Late");
		for (const owner of [clients[1].player, undefined, late.player]) {
			onServer.setOwner(1, owner);
			world.advance(owner === late.player ? 1 : 0.2);
			for (const set of [onServer, onClient, onOther]) expect(set.getOwner(1)?.Name).to.equal(owner?.Name);
		}
		expectError(() => onClient.update(1, { yaw: 1 }), "does not own entity 1");
		late.leave();
		world.advance(1);
		onServer.setOwner(1, late.player);
		expectEqual([onServer.getOwner(1), onOther.getOwner(1), world.errors], [undefined, undefined, []]);
		expectEqual(
			[heard, events],
			[[`1 ${clients[0].name}`, `1 ${clients[1].name}`, "1 nil", "1 Late", "1 nil"], ["added 1"]],
		);
	});

	it("raises for what is not the caller's, and for wrong options", () => {
		const { onServer, onClient, onOther, client } = ownedGame();
		expectError(() => onClient.update(1, { yaw: 1, health: 1 }), "only the server may change health");
		expectError(() => onClient.update(1, { yaw: 1, position: 5 as never }), "position must be");
		expectError(() => onClient.update(2, { yaw: 1 }), "does not own entity 2");
		expectError(() => onOther.update(1, { yaw: 1 }), "does not own entity 1");
		expectError(() => onClient.setOwner(1, undefined), "belongs to the server");
		expectError(() => onServer.setOwner(2, client.player), "setOwner found no entity 2");
		expectError(() => onServer.setOwner(1, "Ada" as never), "setOwner needs a Player");
		expectError(() => onServer.setMaxSpeed(1, { yaw: 1 } as never), "vectors or CFrames (position)");
		expectError(() => onServer.setMaxSpeed(1, { position: -1 }), "not negative");
		expectError(() => onServer.setValidator(5 as never), "must be a function");
		expectEqual(onClient.get(1), mobAt(0));

		const plain = mobGame();
		expectError(() => plain.onServer.setOwner(1, undefined), "has no owners");
		expectError(() => plain.onClient.update(1, {}), "Net.It.update belongs to the server");
		const B = createGame(0).server.Bytelane;
		const define = (owned: object) => () => B.defineEntities({ value: mobType(B), owned: owned as never });
		expectError(define({ fields: [] }), "at least one");
		expectError(define({ fields: ["pose"] }), "must name a field");
		expectError(define({ fields: ["yaw"], maxSpeed: { position: 1 } }), 'got "position"');
		expectError(define({ fields: ["position"], maxSpeed: { position: { side: 1 } } }), 'no option "side"');
	});

	it("refuses a move that is too fast, shows it to no one, reports it and corrects the owner", () => {
		const { onServer, onClient, onOther, moveTo, world, corrections, violations, client } = ownedGame();
		const events = recordEvents(onOther);
		world.advance(10);
		moveTo(17);
		world.advance(2);
		expectEqual(
			[corrections, onClient.get(1), onServer.get(1), events],
			[[mobAt(0)], mobAt(0), mobAt(0), ["added 1"]],
		);
		expectEqual(
			violations.map(({ player, kind, name }) => [player, kind, name]),
			[[client.player, "move", "Net.It"]],
		);
		expect(violations[0].message).to.equal("entity 1: position moved 17.0 studs, where maxSpeed allows 16.0");
		moveTo(16);
		world.advance(1);
		expectEqual([onOther.get(1), corrections.size()], [mobAt(16), 1]);
	});

	it("judges each direction apart, and lets setMaxSpeed allow a dash", () => {
		const maxSpeed = { position: { horizontal: 16, up: 5 } };
		const { onServer, moveTo, world, corrections } = ownedGame(1, undefined, {
			owned: { fields: ["position"], maxSpeed },
		});
		const tryMove = (x: number, y: number) => {
			moveTo(x, y);
			world.advance(2);
			return onServer.get(1)!.position === new Vector3(x, y, 0);
		};
		expectEqual([tryMove(0, 6), tryMove(16, 5), tryMove(16, -500), tryMove(40, -500)], [false, true, true, false]);
		onServer.setMaxSpeed(1, { position: 200 });
		world.step(4);
		for (const frame of $range(1, 30)) {
			if (frame === 26) onServer.setMaxSpeed(1, undefined);
			moveTo(16 + frame * 3, -500);
			world.step();
		}
		world.advance(1);
		expectEqual([onServer.get(1)!.position.X, corrections.size(), tryMove(140, -500)], [106, 2, false]);
	});

	it("ignores, without blame, the moves that were made before the server's own change arrived", () => {
		const { onServer, onClient, onOther, moveTo, world, corrections, violations } = ownedGame();
		for (const frame of $range(1, 120)) {
			if (frame === 60) onServer.teleport(1, { position: new Vector3(500, 0, 0) });
			moveTo(onClient.get(1)!.position.X + 0.25);
			world.step();
			expect(onOther.sample(1, "position")!.X % 500 < 16).to.equal(true);
			if (frame >= 60) expect(onServer.get(1)!.position.X >= 500).to.equal(true);
		}
		world.advance(1);
		expectEqual([corrections, violations, onOther.get(1)], [[mobAt(500)], [], onClient.get(1)]);
		expect(onOther.get(1)!.position.X).to.be.near(514, 1);
	});

	it("gives a late move to neither a new owner's entity nor the next one in its seat", () => {
		const base = ownedGame();
		const { onServer, moveTo, world, clients, violations } = base;
		stall(base, "toServer", 1);
		moveTo(1);
		world.step(10);
		onServer.setOwner(1, clients[1].player);
		onServer.set(2, mobAt(0));
		onServer.setOwner(2, clients[0].player);
		world.advance(2);
		expectEqual([onServer.get(1), onServer.get(2), violations], [mobAt(0), mobAt(0), []]);
	});

	it("asks the validator, with the time of each move, and refuses when it says no, raises or yields", () => {
		const { onServer, moveTo, world, server, client, corrections, violations } = ownedGame();
		const times = new Array<number>();
		onServer.setValidator((id, proposed, current, player, seconds) => {
			expectEqual([id, player, current, proposed.name], [1, client.player, onServer.get(1), "mob"]);
			times.push(seconds);
			if (proposed.position.Y === 2) error("planned");
			if (proposed.position.Y === 3) taskOf(server).wait(0.1);
			return proposed.position.Y !== 1;
		});
		for (const frame of $range(1, 30)) {
			moveTo(frame / 4);
			world.step();
		}
		world.advance(1);
		for (const index of $range(2, 8)) expect(times[index]).to.be.near(0.05, 0.005);
		for (const y of $range(1, 3)) {
			moveTo(7.5, y);
			world.advance(1);
		}
		expectEqual([corrections, violations.size(), world.errors.size()], [table.create(3, mobAt(7.5)), 1, 1]);
		expect(mentions(server.warnings[0], "the validator yielded")).to.equal(true);
	});

	it("survives a validator that removes the entity", () => {
		const { onServer, onOther, moveTo, world } = ownedGame();
		onServer.setValidator((id) => {
			onServer.remove(id);
			return true;
		});
		moveTo(1);
		world.advance(1);
		expectEqual([onOther.ids(), world.errors], [[], []]);
	});

	it("delivers the last move when every unreliable call of the owner's is lost", () => {
		const { onServer, moveTo, world } = ownedGame();
		world.intercept(({ reliable, direction }) => reliable || direction === "toClient");
		moveTo(3);
		world.advance(1);
		expectEqual(onServer.get(1), mobAt(3));
	});

	it("lets an owner keep their entity at any distance, and others gain it as it comes near", () => {
		const { onServer, onClient, onOther, moveTo, clients, world } = ownedGame(2, undefined, NEARBY);
		onServer.setFocus(clients[1].player, new Vector3(110, 0, 0));
		world.advance(1);
		expectEqual([onClient.ids(), onOther.ids()], [[1], []]);
		moveTo(15);
		world.advance(1);
		expectEqual([onClient.ids(), onOther.ids()], [[1], [1]]);
		onServer.setOwner(1, undefined);
		world.advance(1);
		expectEqual(onClient.ids(), []);
	});

	it("takes owned fields of any type for many entities, and refuses NaN and what is too large", () => {
		const base = entityGame(
			(B) => ({
				value: B.struct({ at: B.vec3, emote: B.optional(B.string), tool: B.inst, health: B.uint8 }),
				owned: { fields: ["at", "emote", "tool"] },
			}),
			2,
			{ network: { latency: 0.05, jitter: 0.1, loss: 0.2 } },
		);
		const { onServer, onClient, onClients, client, world } = base;
		const violations = recordViolations(base);
		for (const id of $range(1, 40)) {
			onServer.set(id, { at: Vector3.zero, health: id });
			onServer.setOwner(id, client.player);
		}
		world.advance(2);
		for (const frame of $range(1, 120)) {
			for (const id of $range(1, 40)) {
				const at = new Vector3(id, frame, 0);
				if (frame % 40 < 20)
					onClient.update(id, { at, emote: `wave ${frame.idiv(10)}`, tool: client.localPlayer });
				else onClient.update(id, { at }, ["emote"]);
			}
			world.step();
		}
		world.advance(3);
		for (const id of $range(1, 40)) {
			expectEqual(onServer.get(id), {
				at: new Vector3(id, 120, 0),
				emote: "wave 12",
				tool: client.player,
				health: id,
			});
			expect(onClients[1].get(id)!.emote).to.equal("wave 12");
		}
		expectEqual(violations, []);
		expectError(() => onClient.update(1, { emote: "x".rep(700) }), "may take 700");
		onClient.update(1, { at: new Vector3(0 / 0, 0, 0) });
		world.advance(2);
		expectEqual([onClient.get(1)!.at, violations.map(({ kind }) => kind)], [new Vector3(1, 120, 0), ["malformed"]]);
	});
};
