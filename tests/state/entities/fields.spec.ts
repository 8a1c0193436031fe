/// <reference types="@rbxts/testez/globals" />
import type { DataType } from "../../../src/codec/schema/Schema";
import type { Bytelane } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { mentions } from "../../support/networkGames";
import { randomSchema } from "../../support/randomSchema";
import { randomValue } from "../../support/randomValue";
import { seededRandom } from "../../support/seededRandom";
import { callsAtRest, entityGame, mobAt, mobGame, recordCalls } from "./entityGame";

const FIELDS = 6;

function randomStruct(B: Bytelane, seed: number): DataType<object> {
	const random = seededRandom(seed);
	const fields: Record<string, DataType<unknown>> = {};
	for (const index of $range(1, FIELDS))
		fields[`f${index}`] = randomSchema(B, random, { depth: index % 3, referenceFree: true });
	return B.struct(fields);
}

export = () => {
	it("carries fields of any type, rounded as a packet would", () => {
		for (const seed of $range(1, 40)) {
			const network = { latency: 0.03, jitter: 0.05, loss: 0.1 };
			const options = (B: Bytelane) => ({ value: randomStruct(B, seed), bytesPerSecond: 2 ** 18 });
			const { onServer, onClient, server, world } = entityGame(options, 1, { network, seed });
			const B = server.Bytelane;
			const [dataType, random] = [randomStruct(B, seed), seededRandom(seed)];
			for (const _ of $range(1, 15)) {
				const [id, value] = [random.integer(1, 3), randomValue(dataType, random) as object];
				onServer.set(id, value);
				const [bytes, references] = B.encode(dataType, value);
				expectEqual(onServer.get(id), B.decode(dataType, bytes, references), `seed ${seed}`);
				world.step(random.integer(0, 5));
			}
			world.advance(1.5);
			for (const id of $range(1, 3)) expectEqual(onClient.get(id), onServer.get(id), `seed ${seed}`);
			expectEqual(world.errors, []);
		}
	});

	it("carries the extremes of wide and narrow numbers", () => {
		const { onServer, onClient, world } = entityGame((B) => ({
			value: B.struct({ a: B.integer(0, 2 ** 32 - 1), b: B.integer(0, 2 ** 40), c: B.integer(5, 5), d: B.vec3 }),
		}));
		for (const a of [0, 2 ** 31, 2 ** 32 - 1, 1, 2 ** 31 - 1, 0]) {
			const value = { a, b: a * 256, c: 5, d: new Vector3(-a, a, 1 / a) };
			onServer.set(1, value);
			world.step(6);
			expectEqual(onClient.get(1), value);
		}
	});

	it("sends a large field once, and not with each move", () => {
		const { onServer, onClient, client, world } = mobGame();
		onServer.set(1, mobAt(0));
		world.advance(0.5);
		const calls = recordCalls(world, client);
		const name = seededRandom(1).text(5000);
		for (const frame of $range(1, 180)) {
			onServer.set(1, mobAt(frame, 0, name));
			world.step();
			expect(onClient.get(1)!.name).to.equal(onClient.get(1)!.position.X === 0 ? "mob" : name);
		}
		expect(onClient.get(1)!.position.X > 170).to.equal(true);
		expect(calls.reduce((sum, { bytes }) => sum + bytes, 0) < 8000).to.equal(true);
	});

	it("copies tables on the way in and on the way out", () => {
		const { onServer, onClient, settle, world } = entityGame((B) => ({
			value: B.struct({ list: B.array(B.uint8), any: B.unknown }),
		}));
		const value = { list: [1], any: [1] };
		onServer.set(1, value);
		settle();
		value.list.push(2);
		value.any.push(2);
		for (const set of [onServer, onClient]) {
			set.get(1)!.list.push(3);
			(set.get(1)!.any as number[]).push(3);
			expectEqual(set.get(1), { list: [1], any: [1] });
		}
		onServer.set(1, value);
		settle();
		expectEqual(onClient.get(1), value);
		onServer.set(1, value);
		expect(callsAtRest(world)).to.equal(0);
	});

	it("carries Instances, with nil for one that the client cannot see", () => {
		const { onServer, onClient, server, client, settle } = entityGame((B) => ({
			value: B.struct({ first: B.inst, second: B.inst }),
		}));
		const [seen, unseen] = [server.create("Part", { Parent: server.find("Workspace") }), server.create("Part")];
		onServer.set(1, { first: unseen, second: seen });
		settle();
		expectEqual(onClient.get(1), { second: client.replicaOf(seen) });
		onServer.update(1, { first: seen, second: unseen });
		settle();
		expectEqual(onClient.get(1), { first: client.replicaOf(seen) });
	});

	it("lacks an entity, while it cannot read a field, and warns if that lasts", () => {
		const { onServer, onClient, server, client, settle, world } = entityGame((B) => ({
			value: B.struct({ part: B.instanceOf("Part"), count: B.uint8 }),
		}));
		const seen = server.create<Part>("Part", { Parent: server.find("Workspace") });
		const events = new Array<string>();
		onClient.onAdded((_, { count }) => events.push(`added ${count}`));
		onClient.onRemoved((_, { count }) => events.push(`removed ${count}`));
		[seen, server.create<Part>("Part"), seen].forEach((part, count) => {
			onServer.set(1, { part, count });
			settle();
			expect(onClient.sample(1)?.part).to.equal(client.replicaOf(part));
		});
		expectEqual(events, ["added 0", "removed 0", "added 2"]);
		onServer.set(2, { part: server.create<Part>("Part"), count: 0 });
		world.advance(6);
		expect(client.warnings.size()).to.equal(1);
		expect(mentions(client.warnings[0], "Net.It lacks entity 2")).to.equal(true);
	});
};
