import { createWorld, Publish, World, WorldOptions } from "../../testing";
import type { TopicOptions } from "../../src/topics/defineTopic";
import type { Bytelane } from "../support/createGame";

/** A server with its own copy of Bytelane. */
export function openServer(world: World) {
	const B = world.server.require<Bytelane>("ReplicatedStorage.Bytelane");
	return { world, B, defineTopic: B.defineTopic, peer: world.server, jobId: world.server.game.JobId };
}

export function startServers(count: number, options: WorldOptions = {}) {
	const world = createWorld({ place: game, runScripts: false, ...options });
	const servers = [openServer(world)];
	for (const _ of $range(2, count)) servers.push(openServer(world.addServer()));
	const publishes = new Array<Publish & { at: number }>();
	world.messaging.intercept((publish) => {
		publishes.push({ ...publish, at: world.now() });
	});
	return { world, servers, publishes };
}

/** Defines a topic on a server, and listens to it. */
export function join<T>(
	server: ReturnType<typeof openServer>,
	value: (B: Bytelane) => TopicOptions<T>["value"],
	name = "News",
	earlier?: (B: Bytelane) => TopicOptions<T>["earlier"],
) {
	const topic = server.defineTopic(name, { value: value(server.B), earlier: earlier?.(server.B) });
	const [heard, senders] = [new Array<defined>(), new Array<string>()];
	const disconnect = topic.listen((data, jobId) => {
		heard.push(data as defined);
		senders.push(jobId);
	});
	return { ...server, topic, heard: heard as T[], senders, disconnect };
}

/** Servers that all listen to the topic "News". */
export function topicGame<T>(count: number, value: (B: Bytelane) => TopicOptions<T>["value"], options?: WorldOptions) {
	const { world, servers, publishes } = startServers(count, options);
	const members = servers.map((server) => join(server, value));
	world.advance(0.5);
	return { world, members, first: members[0], second: members[1], publishes };
}

/** Publishes as another system on the same topic would. */
export function publishRaw({ server }: World, data: unknown): void {
	server.spawn(() => server.game.GetService("MessagingService").PublishAsync("Bytelane", data));
}
