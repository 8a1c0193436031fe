import type { ClassDefinition } from "../instances/ClassTable";
import { serde } from "../lune";
import { EPOCH } from "../runtime/Clock";
import { createConnection } from "../runtime/Signal";
import { suspend, yieldingThread } from "../runtime/threads";
import { typeNameOf } from "../runtime/userdata";
import { pack } from "../runtime/varargs";
import { machineOf } from "../Simulation";

const MAX_TOPIC_LENGTH = 80;
const MAX_JSON_LENGTH = 1024;
/** How long either call yields. */
const CALL_SECONDS = 0.2;

function checkContent(value: unknown, depth: number): void {
	if (depth > MAX_JSON_LENGTH / 16) error("MessagingService: the message is cyclic or too deep", 0);
	if (typeIs(value, "string")) {
		if (!typeIs(utf8.len(value)[0], "number")) error("MessagingService: a string is not valid UTF-8", 0);
	} else if (typeIs(value, "table")) {
		const isList = rawget(value, 1) !== undefined;
		for (const [key, item] of value as Map<unknown, unknown>) {
			if (!typeIs(key, isList ? "number" : "string"))
				error("MessagingService: JSON cannot hold a table's keys", 0);
			checkContent(key, depth + 1);
			checkContent(item, depth + 1);
		}
	} else if (!(value === undefined || typeIs(value, "boolean") || (typeIs(value, "number") && value - value === 0))) {
		error(`MessagingService: JSON cannot hold the ${typeNameOf(value)} ${value}`, 0);
	}
}

/** The checks that both calls start with. */
function begin(service: Instance, topic: unknown) {
	const machine = machineOf(service);
	if (!machine.role.isServer) error("MessagingService can only be used on the server", 0);
	if (!typeIs(topic, "string") || topic === "" || topic.size() > MAX_TOPIC_LENGTH) {
		error(`MessagingService: a topic must be a string of 1 to ${MAX_TOPIC_LENGTH} characters`, 0);
	}
	yieldingThread();
	const { scheduler, simulation } = machine;
	const { station, universe } = simulation;
	// A server that has shut down gets no further.
	if (!universe.broker.stations.includes(station)) suspend();
	const travel = () => scheduler.sleep(CALL_SECONDS);
	return { scheduler, simulation, station, broker: universe.broker, players: simulation.connected.size(), travel };
}

function publishAsync(service: Instance, topic: string, data: unknown): void {
	const { simulation, station, broker, players, travel } = begin(service, topic);
	checkContent(data, 0);
	const json = serde.encode("json", data);
	if (json.size() > MAX_JSON_LENGTH) {
		error(`MessagingService: the message is ${json.size()} bytes as JSON; the limit is ${MAX_JSON_LENGTH}`, 0);
	}
	const problem = broker.publish(station, players, { jobId: simulation.jobId, topic, data }, json);
	travel();
	if (problem !== undefined) error(problem, 0);
}

function subscribeAsync(service: Instance, topic: string, callback: unknown): object {
	const { scheduler, station, broker, players, travel } = begin(service, topic);
	if (!typeIs(callback, "function")) error("SubscribeAsync: the callback must be a function", 0);
	travel();
	const problem = broker.admitSubscription(station, players);
	if (problem !== undefined) error(problem, 0);

	let connected = true;
	const hear = (json: string, sentAt: number) => {
		const message = { Data: serde.decode("json", json), Sent: EPOCH + math.floor(sentAt) };
		if (connected) scheduler.runHandler(callback, pack(message));
		scheduler.runDeferred();
	};
	const { subscriptions } = station;
	subscriptions.set(topic, [...(subscriptions.get(topic) ?? []), hear]);
	const disconnect = () => {
		connected = false;
		const others = (subscriptions.get(topic) ?? []).filter((other) => other !== hear);
		if (others.isEmpty()) subscriptions.delete(topic);
		else subscriptions.set(topic, others);
	};
	return createConnection(() => connected, disconnect);
}

export const messagingClass: ClassDefinition = {
	methods: { PublishAsync: publishAsync, SubscribeAsync: subscribeAsync },
};
