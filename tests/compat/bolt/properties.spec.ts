/// <reference types="@rbxts/testez/globals" />
import type { BufferReader, BufferWriter } from "../../../src/compat/bolt/types";
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";

function start<T>(
	initial: T,
	serializer?: (writer: BufferWriter, value: T) => void,
	deserializer?: (reader: BufferReader) => T,
) {
	const session = createGame(2);
	const { server, clients } = session.define(({ Bolt }) =>
		Bolt.RemoteProperty("State", initial, serializer, deserializer),
	);
	/** Runs a change on the server, and gives each client's value after it. */
	const after = (change: () => void) => {
		session.server.run(change);
		session.settle();
		return [clients[0].Get(), clients[1].Get()];
	};
	return { session, property: server, copies: clients, first: session.clients[0].player, after };
}

export = () => {
	it("refuses a change inside a transaction, which could not take it back", () => {
		const { session, property, first, after } = start(1);
		for (const change of [() => property.Set(2), () => property.SetFor(first, 2), () => property.ClearFor(first)])
			expectError(() => session.server.Bytelane.transaction(change), "State", "transaction");
		expectEqual([property.GetFor(first), after(() => {})], [1, [1, 1]]);
	});

	it("counts false as an override", () => {
		const { property, first, after } = start(true);
		expectEqual(
			after(() => property.SetFor(first, false)),
			[false, true],
		);
		expectEqual([property.GetFor(first), property.Get()], [false, true]);
		expectEqual(
			after(() => property.ClearFor(first)),
			[true, true],
		);
	});

	it("tells an observer once of a value that an earlier observer set", () => {
		const { property } = start(1);
		const seen = new Array<number>();
		property.Observe((value) => value > 10 && property.Set(10));
		property.Observe((value) => seen.push(value));
		property.Set(50);
		expectEqual(seen, [1, 10]);
	});

	it("clears overrides on Set, even with an unchanged value", () => {
		const { property, first, after } = start(1);
		expectEqual(
			after(() => property.SetFor(first, 2)),
			[2, 1],
		);
		expectEqual(
			after(() => property.Set(1)),
			[1, 1],
		);
		expect(property.GetFor(first)).to.equal(1);
	});

	it("takes nil as a value in Set, and as no override in SetFor", () => {
		const { property, first, after } = start<number | undefined>(1);
		after(() => property.SetFor(first, 2));
		expectEqual(
			after(() => property.SetFor(first, undefined)),
			[1, 1],
		);
		expectEqual(
			after(() => property.Set(undefined)),
			[],
		);
	});

	it("calls observers at once and on each real change, comparing deeply", () => {
		const { session, property, copies, after } = start({ items: [1] });
		const [onServer, onClient] = [new Array<number[]>(), new Array<number[]>()];
		session.server.run(() => property.Observe(({ items }) => onServer.push(items)));
		const stop = session.clients[0].run(() => copies[0].Observe(({ items }) => onClient.push(items)));
		expectEqual([onServer, onClient], [[[1]], [[1]]]);

		const value = { items: [1] };
		const calls = session.server.sent.calls;
		after(() => property.Set(value));
		expect(session.server.sent.calls).to.equal(calls);
		value.items.push(2);
		after(() => property.Set(value));
		stop();
		after(() => property.Set({ items: [] }));
		expectEqual(onServer, [[1], [1, 2], []]);
		expectEqual(onClient, [[1], [1, 2]]);
	});

	it("sends only what changed in a table", () => {
		const story = "x".rep(5000);
		const { session, property, after } = start({ story, page: 1 });
		const bytes = session.server.sent.bytes;
		expectEqual(after(() => property.Set({ story, page: 2 }))[0], { story, page: 2 });
		expect(session.server.sent.bytes - bytes < 200).to.equal(true);
	});

	it("hands out copies", () => {
		const { property, copies } = start({ items: [1] });
		for (const holder of [property, copies[0]]) {
			holder.Get().items.push(2);
			expectEqual(holder.Get(), { items: [1] });
		}
	});

	it("gives a late joiner the current value, and forgets one who left", () => {
		const { session, property, first, after } = start(1);
		after(() => property.Set(2));
		after(() => property.SetFor(first, 3));
		session.clients[0].leave();
		const late = session.addClient();
		const copy = late.run(() => late.Bytelane.Bolt.RemoteProperty("State", 1));
		session.settle();
		expect(copy.Get()).to.equal(2);
		expect(property.GetFor(first)).to.equal(2);
		after(() => property.SetFor(first, 4));
		expect(property.GetFor(first)).to.equal(2);
	});

	it("keeps the exact value on the server, and gives clients what the deserializer builds", () => {
		const metatable = {};
		const { property, copies, after } = start<{ level: number } | undefined>(
			undefined,
			(writer, value) => writer.WriteU8(value!.level),
			(reader) => setmetatable({ level: reader.ReadU8() }, metatable),
		);
		expectEqual(
			after(() => property.Set({ level: 1.5 })),
			[{ level: 1 }, { level: 1 }],
		);
		expect(getmetatable(copies[0].Get()!)).to.equal(metatable);
		expectError(() => after(() => property.Set({ level: 300 })), "out of range");
		expectEqual(property.Get(), { level: 1.5 });
	});

	it("refuses changes from a client, and a value that holds itself", () => {
		const { session, property, copies, after } = start<object>({});
		expectError(() => session.clients[0].run(() => copies[0].Set({})), "Bolt.State:Set belongs to the server");
		const cycle = new Array<defined>();
		cycle.push(cycle);
		expectError(() => after(() => property.Set(cycle)), "Bolt.State", "cycle");
	});
};
