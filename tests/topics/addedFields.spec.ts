/// <reference types="@rbxts/testez/globals" />
import { openBundle } from "../../src/topics/Bundle";
import { Piece, readPiece } from "../../src/topics/pieces";
import type { Bytelane } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { fromHex } from "../support/fromHex";
import { countTo, mentions } from "../support/networkGames";
import { join, publishRaw, startServers } from "./servers";

// What release 0.2.0 published for { player = "Ada", weight = 120 } on the topic "News", of the type `first`.
const RELEASED_TEXT = "BL1:AblVaZHvrcIAAAAAAAEDam9iAUtYL65uNuG9AQEABngAA0FkYQFfBbI=";
// A bundle from a server that has added `shiny`. Release 0.2.0 was given it, heard Ada's catch once and did not warn.
const UPDATED_BUNDLE = "024b582faeec3cb48e6e36e1bd000000000101020001067800034164610703780003416461";

const first = (B: Bytelane) => B.struct({ player: B.string, weight: B.uint16 });
const second = (B: Bytelane) => B.struct({ player: B.string, weight: B.uint16, shiny: B.optional(B.bool) });
const third = (B: Bytelane) =>
	B.struct({ bait: B.optional(B.string), player: B.string, weight: B.uint16, shiny: B.optional(B.bool) });

const ADA = { player: "Ada", weight: 120 };
const contentOf = (text: unknown) => (readPiece(text) as Piece).content;
const inOrder = { messaging: { jitter: 0 } };

export = () => {
	it("hears release 0.2.0, and sends it the very message that it would have sent itself", () => {
		const { world, servers, publishes } = startServers(1, inOrder);
		const updated = join(servers[0], second, "News", (B) => [first(B)]);
		world.advance(1);
		publishRaw(world, RELEASED_TEXT);
		world.advance(2);
		expectEqual([updated.heard, updated.senders], [[ADA], ["job"]]);

		updated.topic.publish({ ...ADA, shiny: true });
		world.advance(1);
		expectEqual(contentOf(publishes[1].data), fromHex(UPDATED_BUNDLE));
		const [[released], [sent]] = publishes.map(({ data }) => openBundle(buffer.fromstring(contentOf(data))));
		expectEqual([sent.topic, sent.forms[0]], [released.topic, released.forms[0]]);
	});

	it("sends the released bytes when nothing is earlier", () => {
		const { world, servers, publishes } = startServers(1);
		join(servers[0], first, "News", () => []).topic.publish(ADA);
		world.advance(1);
		expectEqual(contentOf(publishes[0].data), contentOf(RELEASED_TEXT));
	});

	it("lets three releases hear each other once, each with all the fields that both know", () => {
		const { world, servers } = startServers(3, { messaging: { jitter: 0, duplicates: 1 } });
		const members = [
			join(servers[0], first),
			join(servers[1], second, "News", (B) => [first(B)]),
			join(servers[2], third, "News", (B) => [first(B), second(B)]),
		] as const;
		const values = [ADA, { ...ADA, shiny: true }, { ...ADA, shiny: true, bait: "worm" }] as const;
		for (const member of members) {
			world.advance(3);
			member.topic.publish(values[2]);
		}
		world.advance(3);
		members[2].topic.publishTo(values[2], members[1].jobId);
		world.advance(3);
		expectEqual(
			members.map(({ heard }) => heard),
			[[ADA, ADA, ADA], [ADA, values[1], values[1], values[1]], values],
		);
		for (const { peer } of members) expectEqual(peer.warnings, []);
		expectEqual(members[1].B.stats().packets.get("News"), {
			messagesIn: 4,
			bytesIn: 6 + 13 + 2 * 25,
			messagesOut: 1,
			bytesOut: 13,
		});
	});

	it("lets a release drop the types that no server runs any more", () => {
		const { world, servers } = startServers(3, inOrder);
		const members = [
			join(servers[0], second, "News", (B) => [first(B)]),
			join(servers[1], second),
			join(servers[2], third, "News", (B) => [second(B)]),
		];
		const shiny = { ...ADA, shiny: false };
		world.advance(1);
		for (const { topic } of members) topic.publish(shiny);
		world.advance(3);
		for (const { heard, peer } of members) expectEqual([heard, peer.warnings], [[shiny, shiny, shiny], []]);
	});

	it("works for a format, whose migration then gives the new fields", () => {
		const versions = (B: Bytelane) =>
			[{ value: B.string }, { value: first(B), migrate: (player: string) => ({ player, weight: 0 }) }] as const;
		const oldFormat = (B: Bytelane) => B.defineFormat([versions(B)[0], versions(B)[1]]);
		const newFormat = (B: Bytelane) =>
			B.defineFormat([
				versions(B)[0],
				versions(B)[1],
				{
					value: B.struct({ player: B.string, weight: B.uint16, rank: B.uint8 }),
					migrate: (old) => ({ ...old, rank: 1 }),
				},
			]);
		const { world, servers } = startServers(2, inOrder);
		const [old, updated] = [
			join(servers[0], oldFormat),
			join(servers[1], newFormat, "News", (B) => [oldFormat(B)]),
		];
		world.advance(1);
		old.topic.publish(ADA);
		world.advance(3);
		updated.topic.publish({ ...ADA, rank: 9 });
		world.advance(3);
		expectEqual([old.heard, old.peer.warnings], [[ADA, ADA], []]);
		expectEqual(updated.heard, [
			{ ...ADA, rank: 1 },
			{ ...ADA, rank: 9 },
		]);
	});

	it("keeps a message's forms together, among other topics and across publishes", () => {
		const { world, servers } = startServers(2, inOrder);
		const inList = (item: typeof second | typeof first) => (B: Bytelane) =>
			B.array(item(B) as ReturnType<typeof second>);
		const [sent, received] = servers.map((server) => [
			join(server, inList(second), "Lists", (B) => [inList(first)(B)]),
			join(server, inList(second), "Others", (B) => [inList(first)(B)]),
		]);
		const lists = countTo(40).map((weight) =>
			table.create(weight === 20 ? 250 : weight % 7, { player: "Ada", weight, shiny: true }),
		);
		world.advance(1);
		lists.forEach((list, index) => sent[index % 2].topic.publish(list));
		world.advance(10);
		for (const side of [0, 1])
			expectEqual(
				received[side].heard,
				lists.filter((_, index) => index % 2 === side),
			);
		expectError(() => sent[0].topic.publish(table.create(400, ADA)), "with its earlier forms", "4 KiB");
	});

	it("takes fields that were added at any depth, and refuses any other change by its path", () => {
		const [{ B, defineTopic }] = startServers(1).servers;
		type Type = ReturnType<typeof B.struct>;
		let count = 0;
		const define = (old: unknown, value: unknown) =>
			defineTopic(`Topic ${++count}`, { value: value as Type, earlier: [old as Type] });
		const tree = (fields: object) => {
			const node: Type = B.struct({ ...fields, children: B.array(B.lazy(() => node)) });
			return node;
		};
		const holders: Array<(inner: Type) => unknown> = [
			(inner) => B.struct({ inner: B.optional(inner) }),
			(inner) => B.map(B.string, B.tuple([inner])),
			(inner) => B.bounded(B.array(inner), { max: 3 }),
			(inner) => B.union("kind", { fish: B.struct({ inner }) }),
			(inner) => tree({ inner }),
		];
		for (const holder of holders) {
			define(holder(first(B)), holder(second(B)));
			expectError(() => define(holder(second(B)), holder(first(B))), ".shiny was removed");
		}
		const changes: Array<[unknown, unknown, string]> = [
			[B.struct({}), B.struct({ a: B.bool }), "value.a is new and not optional"],
			[B.struct({ a: B.uint8 }), B.struct({ a: B.int8 }), "value.a has another type"],
			[B.enumeration(["a"]), B.enumeration(["a", "b"]), "value has another type"],
			[B.bounded(B.string, { max: 3 }), B.bounded(B.string, { max: 4 }), "value has another type"],
			[B.tuple([B.bool]), B.tuple([B.bool, B.optional(B.bool)]), "value has another type"],
			[B.defineFormat([{ value: B.bool }]), B.bool, "is a format"],
		];
		for (const [old, value, words] of changes) expectError(() => define(old, value), "entry 1 of earlier", words);
		for (const earlier of [B.bool, B.defineFormat([{ value: B.bool }])]) {
			expectError(() => defineTopic("Bare", { value: B.bool, earlier: earlier as never }), "must be a list");
		}
	});

	it("names the option when a field was added without it", () => {
		const { world, servers } = startServers(2);
		const [old, updated] = [join(servers[0], first), join(servers[1], second)];
		world.advance(1);
		updated.topic.publish(ADA);
		world.advance(3);
		expectEqual([old.heard, mentions(old.peer.warnings[0], "`earlier`")], [[], true]);
	});
};
