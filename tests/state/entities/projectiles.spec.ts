/// <reference types="@rbxts/testez/globals" />
import { type Bytelane, createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { callsAtRest, clockOf, entityGame, type Mob, mobAt, mobGame, mobType, NEARBY } from "./entityGame";

const STUDS_A_FRAME = 2.5;
const CALM = { network: { latency: 0.05 } };

export = () => {
	for (const range of [20, 150]) {
		it(`draws a shot of ${range} studs from its muzzle to its last value, in any frame of an update`, () => {
			const { onServer, onClients, world } = mobGame({}, 3, CALM);
			const pictures = onClients.map((set) => {
				const picture = { set, isDrawn: false, xs: new Array<number>(), ends: new Array<Mob>() };
				set.onAppeared((_, value) => {
					picture.isDrawn = true;
					picture.ends.unshift(value);
				});
				set.onRemoved((_, value) => picture.ends.push(value));
				set.onVanished((_, value) => {
					picture.isDrawn = false;
					picture.ends.push(value);
				});
				return picture;
			});
			const [frames, last] = [range / STUDS_A_FRAME, { ...mobAt(range), health: 0 }];
			for (const shot of $range(1, 3)) {
				for (const frame of $range(0, frames + 31)) {
					if (frame <= frames) onServer.set(1, frame < frames ? mobAt(frame * STUDS_A_FRAME) : last);
					if (frame === frames) onServer.remove(1);
					world.step();
					for (const { set, isDrawn, xs } of pictures) if (isDrawn) xs.push(set.sample(1, "position")!.X);
				}
				for (const { xs, ends, set } of pictures) {
					const label = `shot ${shot}: ${xs.join(" ")}`;
					const isEven = xs.every(
						(x, index) => index === 0 || math.abs(x - xs[index - 1] - STUDS_A_FRAME) < 0.7,
					);
					expectEqual([isEven, xs[0] <= 3.2, xs[xs.size() - 1] >= range - 3.2], [true, true, true], label);
					expectEqual([ends, set.sample(1)], [[mobAt(0), last, last]], label);
					xs.clear();
					ends.clear();
				}
			}
		});
	}

	it("appears and vanishes when viewTime reaches those moments, once each, as an id is used again", () => {
		const { onServer, onClient, server, world } = mobGame({}, 1, CALM);
		const heard = new Array<[string, number]>();
		onClient.onAppeared((_, { name }) => heard.push([`+${name}`, onClient.viewTime()]));
		onClient.onVanished((_, { name }) => heard.push([`-${name}`, onClient.viewTime()]));
		const times = ["a", "b", ""].map((name) => {
			const time = clockOf(server)();
			onServer.remove(1);
			if (name !== "") onServer.set(1, mobAt(0, 0, name));
			world.step(31);
			return time;
		});
		expectEqual(heard.map(([event]) => event).join(" "), "+a -a +b -b");
		[0, 1, 1, 2].forEach((moment, index) => expect(heard[index][1] - times[moment]).to.be.near(0.01, 0.011));
	});

	it("tells a late listener of those that are drawn, and draws on between removal and vanishing", () => {
		const { onServer, onClient, world } = mobGame({}, 1, CALM);
		onServer.set(1, mobAt(1));
		world.advance(1);
		onServer.remove(1);
		world.stepUntil(() => onClient.get(1) === undefined);
		const heard = new Array<number>();
		onClient.onAppeared((id) => heard.push(id));
		expectEqual([heard, onClient.ids(), onClient.sample(1)], [[1], [], mobAt(1)]);
	});

	it("gives no first or last value that the player may not see", () => {
		const { onServer, onClient, client, world } = mobGame(NEARBY, 1, CALM);
		onServer.setFocus(client.player, Vector3.zero);
		const seen = new Set<string>();
		const note = (_: number, { position, name }: Mob) => seen.add(`${position.X} ${name}`);
		for (const listen of [onClient.onAppeared, onClient.onRemoved, onClient.onVanished]) listen(note);
		const beginnings = [
			(id: number) => {
				onServer.setAudience(id, { only: [] });
				onServer.set(id, mobAt(7));
			},
			(id: number) => onServer.set(id, mobAt(500)),
		];
		const endings = [
			(id: number) => {
				onServer.setAudience(id, { only: [] });
				onServer.update(id, { name: "secret" });
			},
			(id: number) => onServer.update(id, { position: new Vector3(500, 0, 0) }),
		];
		for (const id of $range(0, 5)) {
			beginnings[id % 2](id);
			world.step();
			onServer.set(id, mobAt(1));
			onServer.setAudience(id, undefined);
			world.step(30);
			endings[id % 2](id);
			onServer.remove(id);
			world.step(30);
		}
		expectEqual([...seen], ["1 mob"]);
	});

	it("gives sets that are drawn with each other one viewTime, which suits the slowest", () => {
		const { define, world } = createGame(1, CALM);
		const set = (B: Bytelane, rate: number, drawnWith?: string) =>
			B.defineEntities({ value: mobType(B), smooth: ["position"], rate, drawnWith });
		const { clients } = define((B) =>
			B.defineNamespace("Net", () => ({ A: set(B, 20, "B"), B: set(B, 20, "C"), C: set(B, 5), D: set(B, 20) })),
		);
		world.advance(1);
		const [a, b, c, d] = [clients[0].A, clients[0].B, clients[0].C, clients[0].D].map(({ viewTime }) => viewTime());
		expectEqual([a, b], [c, c]);
		expect(d - c).to.be.near(0.3, 0.11);
	});

	it("raises for a drawnWith that names no set", () => {
		const { server } = createGame(0);
		const B = server.Bytelane;
		expectError(() => B.defineEntities({ value: mobType(B), drawnWith: 5 as never }), "the name of a set");
		const build = () => ({ A: B.defineEntities({ value: mobType(B), drawnWith: "Mbos" }) });
		expectError(() => server.run(() => B.defineNamespace("Net", build)), "Net.A", 'in Net, got "Mbos"');
	});

	it("clears optional fields, and raises for others", () => {
		const { onServer, onClient, settle, world } = entityGame((B) => ({
			value: B.struct({ health: B.uint8, target: B.optional(B.uint8), label: B.optional(B.string) }),
		}));
		onServer.set(1, { health: 1, target: 2, label: "a" });
		onServer.update(1, { health: 5 }, ["target"]);
		settle();
		expectEqual(onClient.get(1), { health: 5, label: "a" });
		onServer.teleport(1, {}, ["label", "target"]);
		settle();
		expectError(() => onServer.update(1, { label: "b" }, ["health" as never]), "health must be");
		expectError(() => onServer.update(1, {}, ["lable" as never]), 'no field "lable"');
		expectError(() => onServer.update(1, { label: "b" }, ["label"]), "both sets and clears label");
		expectError(() => onClient.sample(1, "helth" as never), 'no field "helth"');
		expectEqual([onClient.get(1), onServer.get(1), callsAtRest(world)], [{ health: 5 }, { health: 5 }, 0]);
	});

	it("looks from Bytelane.setFocus in every set that has no focus of its own", () => {
		const { onServer, onClient, server, client, settle } = mobGame(NEARBY);
		for (const id of $range(0, 2)) onServer.set(id, mobAt(id * 500));
		client.spawnCharacter(Vector3.zero);
		const seen = [
			() => server.Bytelane.setFocus(client.player, new Vector3(500, 0, 0)),
			() => onServer.setFocus(client.player, new Vector3(1000, 0, 0)),
			() => onServer.setFocus(client.player, undefined),
			() => server.Bytelane.setFocus(client.player, undefined),
		].map((act) => {
			act();
			settle();
			return onClient.ids().join();
		});
		expectEqual(seen, ["1", "2", "1", "0"]);
		expectError(() => client.Bytelane.setFocus(client.player, undefined), "setFocus belongs to the server");
	});
};
