/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import type { Format } from "../../src/storage/defineFormat";
import { Bundle } from "../../src/topics/Bundle";
import { checksumOf } from "../../src/topics/payloadCodec";
import { writePieces } from "../../src/topics/pieces";
import type { Bytelane } from "../support/createGame";
import { fromHex } from "../support/fromHex";
import { countTo, mentions } from "../support/networkGames";
import { join, publishRaw, startServers, topicGame } from "./servers";

// Worked out from docs/topics.md without Bytelane. Running servers read these, so they must never change.
const WHOLE = "BL1:ALlVaQQDAgEAAAAAAAEDam9iAodvnASuUY7WbjbhvVUYWPMBAgMAAQADAmhpAv__BANieWVx9nD2";
const IN_TWO = [
	"BL1:ALlVaQQDAgEBAAAAAAIDam9iAodvnASuUY7WbjbhvVUYWPMBAgMvFxUM",
	"BL1:ALlVaQQDAgEBAAAAAQIDam9iAAEAAwJoaQL__wQDYnllAMuulQ==",
];
const STAMP = { sentAt: 1767225600, session: 0x01020304, sequence: 0, jobId: "job" };

const scoreFormat = (B: Bytelane) =>
	B.defineFormat([{ value: B.uint8 }, { value: B.uint16, migrate: (old) => old * 100 }]);
const bytesOf = (hex: string) => buffer.fromstring(fromHex(hex));

export = () => {
	describe("format 1", () => {
		it("is written as pinned", () => {
			const message = (name: string, version: number, signature: string, hex: string) => ({
				topic: checksumOf(name),
				forms: [{ version, fingerprint: checksumOf(signature), payload: bytesOf(hex) }],
			});
			const bundle = new Bundle();
			bundle.tryAdd(message("News", 1, "string()", "026869"), 100);
			bundle.tryAdd(message("Score", 2, "uint16()", "ffff"), 100);
			bundle.tryAdd(message("News", 1, "string()", "03627965"), 100);
			expectEqual(writePieces(STAMP, bundle.toBytes()), [WHOLE]);
		});

		it("is read as pinned, whole or in pieces of any order", () => {
			for (const texts of [[WHOLE], IN_TWO, [IN_TWO[1], IN_TWO[1], IN_TWO[0], IN_TWO[0]]]) {
				const { world, first } = topicGame(1, (B) => B.string, { messaging: { jitter: 0 } });
				const score = join(first, scoreFormat, "Score");
				for (const text of texts) publishRaw(world, text);
				world.advance(2);
				expectEqual([first.heard, score.heard, score.senders], [["hi", "bye"], [65535], ["job"]]);
			}
		});

		it("travels on the pinned topics of the service", () => {
			const { world, first, publishes } = topicGame(1, (B) => B.uint8);
			first.topic.publish(1);
			first.topic.publishTo(1, "job");
			world.advance(1);
			expectEqual(
				publishes.map(({ topic }) => topic),
				["Bytelane", "Bytelane:job"],
			);
		});
	});

	it("lets a newer server migrate an older one's messages, and has the older skip the newer's", () => {
		const { world, servers } = startServers(2);
		const [old, updated] = [join(servers[0], (B) => B.uint8), join(servers[1], scoreFormat)];
		world.advance(1);
		old.topic.publish(3);
		for (const _ of countTo(50)) updated.topic.publishTo(700, old.jobId);
		world.advance(3);
		expectEqual([old.heard, updated.heard, old.peer.warnings.size()], [[3], [300], 1]);
		expect(mentions(old.peer.warnings[0], "News skipped a message")).to.equal(true);
	});

	it("says why a format could not read a message, and speaks of no save", () => {
		const failing = (B: Bytelane) =>
			B.defineFormat([{ value: B.uint8 }, { value: B.uint16, migrate: () => error("cannot save: full", 0) }]);
		type Define = (B: Bytelane) => Format<number>;
		const cases: Array<[sender: Define, receiver: Define, words: string]> = [
			[scoreFormat, (B) => B.defineFormat([{ value: B.uint8 }]), "the message is of version 2"],
			[(B) => B.defineFormat([{ value: B.int8 }]), scoreFormat, "wrote this message"],
			[(B) => B.defineFormat([{ value: B.uint8 }]), failing, "version 2 failed: cannot save: full"],
		];
		for (const [sender, receiver, words] of cases) {
			const { world, servers } = startServers(2);
			const [from, to] = [join(servers[0], sender), join(servers[1], receiver)];
			world.advance(1);
			from.topic.publish(1);
			world.advance(3);
			expectEqual([to.heard, words, mentions(to.peer.warnings[0], words)], [[], words, true]);
		}
	});

	it("skips a message of another schema or an unknown topic, and delivers the rest of its publish", () => {
		const { world, servers } = startServers(2);
		const [signed, unsigned] = [join(servers[0], (B) => B.int8), join(servers[1], (B) => B.uint8)];
		const same = servers.map((server) => join(server, (B) => B.bool, "Same"));
		const unknownTopic = join(servers[0], (B) => B.bool, "New");
		world.advance(1);
		signed.topic.publish(-1);
		unknownTopic.topic.publish(false);
		same[0].topic.publish(true);
		world.advance(3);
		expectEqual([unsigned.heard, same[1].heard, unsigned.peer.warnings.size()], [[], [true], 1]);
		expect(mentions(unsigned.peer.warnings[0], "its schema is not this server's")).to.equal(true);
	});

	it("skips a newer format, foreign data and damage, with a throttled warning that says which", () => {
		const withBundle = (hex: string) => writePieces(STAMP, bytesOf(hex))[0];
		const cases: Array<[data: unknown, words: string]> = [
			[`BL2:${WHOLE.sub(5)}`, "newer release"],
			["hello", '"hello", which is not'],
			[{ key: 1 }, "a table, which is not"],
			["BL1:", "damaged"],
			[WHOLE.sub(1, -9), "damaged"],
			[withBundle("ff"), "damaged"],
			[withBundle("00010000"), "damaged"],
		];
		for (const [data, words] of cases) {
			const { world, first } = topicGame(1, (B) => B.string);
			for (const _ of countTo(20)) publishRaw(world, data);
			first.topic.publish("still works");
			world.advance(3);
			const { warnings } = first.peer;
			expectEqual([first.heard, warnings.size(), world.errors], [["still works"], 1, []]);
			expectEqual([words, mentions(warnings[0], words)], [words, true]);
		}
	});

	it("misreads no publish with one character changed", () => {
		const { world, first } = topicGame(1, (B) => B.string);
		// The last characters are padding, and a digit whose low bits are unused.
		for (const at of countTo(WHOLE.size() - 3)) {
			publishRaw(world, WHOLE.sub(1, at - 1) + (WHOLE.sub(at, at) === "A" ? "B" : "A") + WHOLE.sub(at + 1));
		}
		world.advance(3);
		expectEqual([first.heard, world.errors, world.messaging.counts.delivered], [[], [], WHOLE.size() - 3]);
	});
};
