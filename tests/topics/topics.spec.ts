/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { countTo, mentions, taskOf } from "../support/networkGames";
import { join, openServer, startServers, topicGame } from "./servers";

export = () => {
	it("reaches every server that listens, the sender included, and names the sender", () => {
		const { world, members, first } = topicGame(3, (B) => B.struct({ text: B.string, at: B.vec3 }));
		const message = { text: string.char(0, 255, 34), at: new Vector3(1, 2, 3) };
		expect(first.peer.spawn(() => first.topic.publish(message)).done).to.equal(true);
		world.advance(2.5);
		for (const { heard, senders, peer } of members) {
			expectEqual([heard, senders, peer.warnings], [[message], [first.jobId], []]);
		}
	});

	it("sends to one server, which may be the sender, at the cost of one delivery", () => {
		const { world, members, first, second } = topicGame(3, (B) => B.uint8);
		first.topic.publishTo(1, second.jobId);
		first.topic.publishTo(2, first.jobId);
		first.topic.publishTo(3, "a server that has closed");
		world.advance(3);
		expectEqual([members.map(({ heard }) => heard), world.messaging.counts.delivered], [[[2], [1], []], 2]);
	});

	it("works in Studio, where JobId is empty, also straight after listen and between Actors", () => {
		const { world, servers } = startServers(2, { studio: true });
		const members = servers.map((server) => join(server, (B) => B.uint8));
		const actor = world.server.addActor();
		const inActor = openServer({ ...world, server: { ...world.server, require: actor.require } });
		members[0].topic.publish(1);
		world.advance(3);
		members[1].topic.publish(2);
		world.advance(3);
		inActor.defineTopic("News", { value: inActor.B.uint8 }).publishTo(3, "");
		world.advance(3);
		expectEqual(
			[members[0].heard, members[0].senders],
			[
				[1, 2, 3],
				["", "", ""],
			],
		);
	});

	it("publishes, listens and disconnects in a parallel phase", () => {
		const { world, first } = topicGame(1, (B) => B.uint8, { messaging: { jitter: 0 } });
		const other = world.addServer();
		const actor = other.server.addActor();
		const { B, defineTopic } = openServer({ ...other, server: { ...other.server, require: actor.require } });
		const topic = defineTopic("News", { value: B.uint8 });
		const heard = new Array<number>();
		const disconnect = actor.runParallel(() => topic.listen((value) => heard.push(value)));
		actor.runParallel(() => topic.publish(1));
		world.advance(3);
		actor.runParallel(() => topic.publishTo(2, first.jobId));
		first.topic.publish(3);
		world.advance(3);
		actor.runParallel(disconnect);
		world.advance(6);
		const { delivered } = world.messaging.counts;
		first.topic.publish(4);
		world.advance(3);
		expectEqual([heard, first.heard, world.errors, other.server.warnings], [[1, 3], [1, 3, 2, 4], [], []]);
		expect(world.messaging.counts.delivered).to.equal(delivered + 1);
	});

	it("warns once for each place where a JobId is ignored or misplaced, and still does as it did", () => {
		const { world, first, second } = topicGame(2, (B) => B.string, { messaging: { jitter: 0 } });
		const { publish, publishTo, listen } = first.topic as unknown as Record<string, Callback>;
		const ping = join(first, (B) => B.nothing, "Ping").topic.publish as Callback;
		const mistakes: Array<[() => unknown, string]> = [
			[() => publish("a", first.jobId), "use publishTo(data, jobId)"],
			[() => ping(first.jobId), "use publishTo(data, jobId)"],
			[() => publishTo(second.jobId, "b"), "JobId first"],
			[() => publishTo("c", second.jobId, first.jobId), "for each"],
			[() => listen(() => {}, first.jobId), "hears every server"],
		];
		for (const [mistake, advice] of mistakes) {
			first.peer.warnings.clear();
			for (const _ of countTo(2)) mistake();
			expectEqual(
				first.peer.warnings.map((warning) => mentions(warning, advice)),
				[true],
				advice,
			);
		}
		first.peer.warnings.clear();
		publishTo(first.jobId, first.jobId);
		["d"].forEach(publish);
		world.advance(3);
		expectEqual([[...second.heard].sort(), first.peer.warnings], [["a", "a", "c", "c", "d"], []]);
	});

	it("puts 200 small messages in a few publishes, across topics, and keeps their order within each", () => {
		for (const topicCount of [1, 10, 200]) {
			const { world, servers, publishes } = startServers(2, { messaging: { jitter: 0 } });
			const heard = new Array<number>();
			const topics = countTo(topicCount).map((index) => {
				const [sent, received] = servers.map(({ B, defineTopic }) =>
					defineTopic(`Topic ${index}`, { value: B.defineFormat([{ value: B.uint32 }]) }),
				);
				received.listen((value) => heard.push(value));
				return sent;
			});
			world.advance(1);
			for (const value of countTo(200)) topics[value % topicCount].publish(value);
			world.advance(4);
			expectEqual([heard, publishes.size() <= 5], [countTo(200), true]);
		}
	});

	it("shares publishes among messages that come one in each frame", () => {
		const { world, first, second, publishes } = topicGame(2, (B) => B.uint32);
		for (const value of countTo(200)) {
			first.topic.publish(value);
			world.step();
		}
		world.advance(4);
		expectEqual([second.heard.sort(), publishes.size() <= 5], [countTo(200), true]);
	});

	it("carries every size up to 4 KiB within the service's size, and refuses more with advice", () => {
		const { world, first, second, publishes } = topicGame(2, (B) => B.string);
		const texts = [0, ...countTo(634, 626), 1277, 1278, 1279, 4096].map((size) => string.char(255).rep(size));
		for (const text of texts) first.topic.publish(text);
		expectError(() => first.topic.publish("x".rep(4097)), "News", "4 KiB", "publish its key");
		world.advance(20);
		expectEqual([second.heard.sort(), first.peer.warnings], [texts, []]);
		expect(math.max(...publishes.map(({ data }) => (data as string).size()))).to.equal(940);
	});

	it("delivers a split message whole or not at all", () => {
		const { world, first, second } = topicGame(2, (B) => B.string);
		let count = 0;
		world.messaging.intercept(() => ++count !== 3);
		for (const letter of ["a", "b"]) first.topic.publish(letter.rep(4000));
		world.advance(10);
		expectEqual(second.heard, ["b".rep(4000)]);
	});

	it("gives each listener its own thread, so that none holds up or ends another", () => {
		const { world, first } = topicGame(1, (B) => B.uint8);
		const { wait: sleep } = taskOf(first.peer);
		first.topic.listen((value) =>
			value === 1 ? sleep(100) : value === 2 ? error("broken") : first.peer.timeOut(),
		);
		const last = new Array<number>();
		const disconnect: () => void = first.topic.listen((value) => last.push(value) === 4 && disconnect());
		for (const value of countTo(5)) first.topic.publish(value);
		world.advance(1);
		first.topic.publish(6);
		world.advance(3);
		expectEqual([first.heard, last, first.peer.errors.size()], [countTo(6), countTo(4), 5]);
	});

	it("sends what a thread published before it hit the script timeout", () => {
		const { world, first, second } = topicGame(2, (B) => B.uint8);
		first.peer.spawn(() => {
			first.topic.publish(1);
			first.peer.timeOut();
		});
		world.advance(3);
		expectEqual(second.heard, [1]);
	});

	it("subscribes only while something listens, and keeps no thread when idle", () => {
		const { world, first, second } = topicGame(2, (B) => B.uint8);
		const idleThreads = second.peer.threadCount();
		for (const _ of countTo(300)) {
			second.disconnect();
			second.topic.listen(() => {})();
			world.step();
		}
		world.advance(10);
		first.topic.publish(1);
		world.advance(3);
		expectEqual([world.messaging.counts.delivered, world.messaging.counts.refused], [1, 0]);
		expectEqual([first.peer.threadCount(), second.peer.threadCount()], [idleThreads, idleThreads]);
		second.topic.listen((value) => second.heard.push(value));
		world.advance(1);
		first.topic.publish(2);
		world.advance(3);
		expectEqual(second.heard, [2]);
	});

	it("shows in stats", () => {
		const { world, first, second } = topicGame(2, (B) => B.uint16);
		first.topic.publish(1);
		first.topic.publishTo(2, second.jobId);
		world.advance(3);
		expectEqual(first.B.stats().packets, { News: { messagesIn: 1, bytesIn: 2, messagesOut: 2, bytesOut: 4 } });
		expectEqual(second.B.stats().packets, { News: { messagesIn: 2, bytesIn: 4, messagesOut: 0, bytesOut: 0 } });
	});

	it("names the cause of bad input, and loses nothing else", () => {
		const { world, first } = topicGame(1, (B) => B.struct({ level: B.uint8, extra: B.auto }));
		const { B, defineTopic, topic } = first;
		topic.publish({ level: 1, extra: 1 });
		const message = expectError(() => topic.publish({ level: 256, extra: 1 }), "News: ", "level");
		expect(mentions(message, "save")).to.equal(false);
		expectError(
			() => topic.publish({ level: 1, extra: first.peer.game.Workspace }),
			"News: ",
			"cannot leave this server",
		);
		for (const jobId of [undefined, 5, "x".rep(65), string.char(255)]) {
			expectError(() => topic.publishTo({ level: 1, extra: 1 }, jobId as string), "JobId");
		}
		expectError(() => topic.listen(1 as never), "must be a function");
		expectError(() => defineTopic("News", { value: B.uint8 }), "already defined");
		expectError(() => defineTopic("", { value: B.uint8 }), "the name");
		expectError(() => defineTopic("A", { value: B.array(B.player) }), "cannot leave this server");
		expectError(() => defineTopic("A", { value: {} as never }), "must be a data type");
		expectError(() => defineTopic("A", { values: B.uint8 } as never), 'no option "values"');
		defineTopic("plumless", { value: B.uint8 });
		expectError(() => defineTopic("buckeroo", { value: B.uint8 }), "Rename one");
		world.advance(1);
		expectEqual(first.heard, [{ level: 1, extra: 1 }]);
	});

	it("refuses a call with a colon, even where the topic would pass for the value", () => {
		const { world, first } = topicGame(1, (B) => B.struct({ note: B.optional(B.string) }));
		const { publish, publishTo, listen } = first.topic;
		for (const method of [publish, publishTo, listen] as Callback[]) {
			expectError(() => method(first.topic, first.jobId), "News: ", "Use a dot");
		}
		world.advance(1);
		expectEqual(first.heard, []);
	});

	it("carries a signal without a value", () => {
		const { world, first, second } = topicGame(2, (B) => B.nothing);
		for (const _ of countTo(3)) first.topic.publish();
		world.advance(3);
		expectEqual(second.senders, [first.jobId, first.jobId, first.jobId]);
	});

	it("raises on a client, and does nothing in edit mode", () => {
		const { world } = startServers(1);
		const client = openServer({ ...world, server: world.addPlayer() });
		expectError(() => client.defineTopic("News", { value: client.B.uint8 }), "belongs to the server");

		const { first, publishes, world: editing } = topicGame(1, (B) => B.uint8, { mode: "edit" });
		first.defineTopic("News", { value: first.B.uint8 }).publish(1);
		editing.advance(3);
		expectEqual([publishes, first.heard, editing.errors], [[], [], []]);
	});
};
