/// <reference types="@rbxts/testez/globals" />
import { Bytelane } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { counted, countTo, propertyGame } from "../../support/networkGames";
import type { DataType } from "../../../src/codec/schema/Schema";

/** Sets `first`, then `second`, checks that the client has it, and gives the bytes of the second's remote calls. */
function costOf<T>(value: (B: Bytelane) => DataType<T>, first: T, second: T): number {
	const { server, onServer, onClient, settle } = propertyGame<T>((B) => ({
		value: value(B),
		default: first as never,
	}));
	const before = server.sent.bytes;
	onServer.set(second);
	settle();
	expectEqual(onClient.get(), second);
	return server.sent.bytes - before;
}

const lines = (first: number, last: number) => countTo(last, first).map((index) => `line number ${index}`);

export = () => {
	for (const keys of ["long string", "number"]) {
		it(`spends at most 24 bytes, the call included, on one field of 1,000 structs with ${keys} keys`, () => {
			const keyOf = (index: number) => (keys === "number" ? index + 2 ** 40 : `${"k".rep(36)}${index}`);
			const units = (changed: number) =>
				new Map(
					countTo(1000).map((index) => [keyOf(index), { name: "unit", health: index === changed ? 0.5 : 1 }]),
				);
			const value = (B: Bytelane) =>
				B.map(
					(keys === "number" ? B.float64 : B.string) as DataType<string | number>,
					B.struct({ name: B.string, health: B.float32 }),
				);
			const cost = costOf(value, units(0), units(999));
			expect(cost > 0 && cost <= 24).to.equal(true);
		});
	}

	it("sends nothing for an equal value", () => {
		const make = () => ({ list: [buffer.fromstring("a")], any: { nan: 0 / 0, at: new Vector2(1, 2) } });
		expect(costOf<unknown>((B) => B.struct({ list: B.array(B.buff), any: B.auto }), make(), make())).to.equal(0);
	});

	it("sends only the change deep inside nested containers and auto tables", () => {
		const make = (last: string) => ({ rooms: [{ log: lines(1, 50) }, { log: [...lines(1, 50), last] }] });
		const typed = (B: Bytelane) => B.struct({ rooms: B.array(B.optional(B.struct({ log: B.array(B.string) }))) });
		expect(costOf<unknown>(typed, make("a"), make("b")) <= 32).to.equal(true);
		expect(costOf<unknown>((B) => B.auto, make("a"), make("b")) <= 40).to.equal(true);
	});

	it("sends only the items that an array gains or loses, wherever they are", () => {
		const changes = [
			lines(1, 101),
			lines(0, 100),
			lines(2, 100),
			lines(2, 101),
			lines(0, 99),
			[...lines(1, 50), "new", ...lines(51, 100)],
			[...lines(1, 40), ...lines(60, 100)],
		];
		for (const changed of changes)
			expect(costOf((B) => B.array(B.string), lines(1, 100), changed) <= 48).to.equal(true);
	});

	it("sends the whole value where that is smaller", () => {
		const bytes = (B: Bytelane) => B.array(B.uint8);
		const everyOther = countTo(100).map((value) => (value % 2 === 0 ? 0 : value));
		expect(costOf(bytes, countTo(100), everyOther) <= costOf(bytes, [], everyOther)).to.equal(true);
		expect(costOf(bytes, countTo(100), everyOther) <= 101 + 15).to.equal(true);
	});

	it("encodes a change once for all who share the value", () => {
		const counter = { writes: 0 };
		const { server, onServer, onClients, join, settle } = propertyGame(
			(B) => ({ value: counted(B, B.array(B.string), counter), default: lines(1, 9) }),
			3,
		);
		counter.writes = 0;
		onServer.set(lines(1, 10));
		settle();
		expect(counter.writes).to.equal(1);
		const late = join();
		counter.writes = 0;
		settle();
		expectEqual(
			[counter.writes, late.get(), onClients[2].get(), server.errors],
			[0, lines(1, 10), lines(1, 10), []],
		);
	});

	it("keeps the entries that a transform sends as nil", () => {
		const value = (B: Bytelane) =>
			B.array(
				B.transform(
					B.optional(B.string),
					(text: string) => (text === "" ? undefined : text),
					(text) => text ?? "",
				),
			);
		expect(costOf(value, [...lines(1, 9), ""], ["", ...lines(2, 9), "", ""]) <= 32).to.equal(true);
	});
};
