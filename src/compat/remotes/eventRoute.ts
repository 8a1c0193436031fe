import { signatureOf } from "../../codec/schema/fingerprint";
import type { Schema } from "../../codec/schema/Schema";
import { asDefinition, channelCodecOf } from "../../messaging/Definition";
import { onMiddlewareChange } from "../../messaging/middleware";
import {
	type Channel,
	clientHalf,
	createChannel,
	currentSide,
	type KeptMessage,
	type Leniency,
	type Receiver,
	serverHalf,
} from "../../transport";
import { Declaration } from "../shared/Declaration";
import { adviseOfOversized, dropIfNaN } from "../shared/leniency";
import { ByRemote } from "./ByRemote";
import { type Deliver, EventInbox } from "./EventInbox";
import type { RoutePlan } from "./findRoute";
import type { Values, Way } from "./Way";

export interface Senders {
	/** To the server from a client, and to every player from the server. */
	readonly send: (values: Values) => void;
	readonly sendTo: (values: Values, player: unknown) => void;
}

export interface EventRoute {
	readonly isShared: boolean;
	readonly senders: Declaration<Senders>;
	/** Lets in the messages of a remote. */
	readonly admit: (remote: Instance) => void;
}

// A shared route has read a message to learn its remote, and a value takes more memory than its bytes.
const READ_MESSAGE_WEIGHT = 8;
const leniency: Leniency = { mend: dropIfNaN, onOversized: adviseOfOversized };
const ignore = (): void => {};

const inboxes = new ByRemote<EventInbox>((inbox) => inbox.close());

export function inboxOf(remote: Instance, label: string): EventInbox {
	return inboxes.findOrCreate(remote, () => new EventInbox(label, remote.ClassName === "RemoteEvent"));
}

function ownReceiver(inbox: EventInbox): Receiver {
	const deliver: Deliver = (values, player) => inbox.receive(values, player);
	const keeper = { deliver: (message: KeptMessage, player?: Player) => inbox.receiveKept(message, player) };
	const receiver: Writable<Receiver> = { deliver: ignore, keeper: false };
	inbox.onChange = () => {
		receiver.deliver = (inbox.soleListener() ?? deliver) as Receiver["deliver"];
		receiver.keeper = inbox.isKeeping() ? keeper : false;
	};
	onMiddlewareChange.push(inbox.onChange);
	inbox.onChange();
	return receiver;
}

function sharedReceiver({ label, className }: RoutePlan): [Receiver, EventRoute["admit"]] {
	const isClient = currentSide() === "client";
	const keeping = new Set<EventInbox>();
	const admitted = new ByRemote<EventInbox>();
	const admit = (remote: Instance): EventInbox =>
		admitted.findOrCreate(remote, () => {
			const inbox = inboxOf(remote, label);
			inbox.onChange = () => {
				if (inbox.isKeeping()) keeping.add(inbox);
				else keeping.delete(inbox);
				receiver.keeper = keeping.isEmpty() ? false : keeper;
			};
			inbox.onChange();
			return inbox;
		});
	// A client may hear of a remote before it has wrapped it. The server takes no word for which remotes are this route's.
	const inboxFor = ({ remote }: Values): EventInbox | undefined =>
		remote && (isClient && remote.ClassName === className ? admit(remote) : admitted.find(remote));
	const keeper = {
		deliver: (message: KeptMessage, player?: Player): void => {
			const bytes = isClient ? message.bytes : message.bytes * READ_MESSAGE_WEIGHT;
			inboxFor(message.read() as Values)?.receiveKept({ ...message, bytes }, player);
		},
	};
	const receiver: Writable<Receiver> = {
		deliver: (values, player) => inboxFor(values as Values)?.receive(values as Values, player),
		keeper: false,
	};
	return [receiver, admit];
}

function sendersOf(toServer: Channel, toClient: Channel): Senders {
	if (currentSide() === "edit") return { send: ignore, sendTo: ignore };
	if (currentSide() === "client") return { send: clientHalf().createSend(toServer, ignore), sendTo: ignore };
	const { createSendTo, createSendToAll, expectPlayer } = serverHalf();
	const isPlayer = (_: unknown, player: unknown): boolean =>
		expectPlayer(player, `${toClient.name}: FireClient`) !== undefined;
	return { send: createSendToAll(toClient, ignore), sendTo: createSendTo(toClient, isPlayer) as Senders["sendTo"] };
}

/** Makes a channel for each direction, since their types differ. */
export function createEventRoute(plan: RoutePlan): EventRoute {
	const { label, key, owner, className } = plan;
	const [receiver, admit] = owner !== undefined ? [ownReceiver(inboxOf(owner, label)), ignore] : sharedReceiver(plan);
	const schemaOf = (way: Way): Schema => (owner !== undefined ? way.bare : way.addressed) as unknown as Schema;
	const definition = asDefinition<Senders>({
		section: "packets",
		idCount: 2,
		signature: () => `${signatureOf(schemaOf(plan.toServer))} ${signatureOf(schemaOf(plan.toClient))}`,
		create: (name, id) => {
			const channels = [plan.toServer, plan.toClient].map((way, index) =>
				createChannel({
					id: id + index,
					name,
					schema: schemaOf(way),
					reliability: className === "RemoteEvent" ? "reliable" : "unreliable",
					acceptsClients: index === 0,
					receiver,
					leniency: way.count === undefined ? leniency : undefined,
				}),
			);
			return { api: sendersOf(channels[0], channels[1]), channels, codecs: channels.map(channelCodecOf) };
		},
	});
	return { isShared: owner === undefined, senders: new Declaration(label, definition, key), admit };
}
