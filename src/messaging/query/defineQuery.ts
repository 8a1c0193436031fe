//!native
//!optimize 2
import { raise } from "../../codec/raise";
import { expectSchema } from "../../codec/schema/define";
import { signatureOf } from "../../codec/schema/fingerprint";
import { refuseHiddenParts } from "../../codec/schema/visibility";
import { show } from "../../codec/show";
import { loadLater } from "../../loading/loadLater";
import { belongsTo, type Channel, createChannel, currentSide, type Leniency, type Receiver } from "../../transport";
import { vetOf } from "../colonCall";
import { asDefinition, expectMessageOptions, expectOneOf, expectRateLimit, channelCodecOf } from "../Definition";
import type { Asker, Query, QueryOptions } from "../types";
import type * as AskClient from "./askClient";
import { repliesOf } from "./askers";
import type * as AskServer from "./askServer";
import { Responder } from "./Responder";

type Api = Record<string, Callback>;
type TryInvoke = (data: unknown, player?: Player, surplus?: unknown) => LuaTuple<[boolean, unknown]>;

const DEFAULT_TIMEOUT = 10;
const METHODS = { client: ["invoke", "tryInvoke"], server: ["invokeClient", "tryInvokeClient"] } as const;

// The asking side loads its own.
const askClient = loadLater<typeof AskClient>("messaging/query/askClient");
const askServer = loadLater<typeof AskServer>("messaging/query/askServer");

function receiverOfReplies(name: string, from: Asker): Receiver {
	if (currentSide() !== from) return { deliver: () => {}, keeper: false };
	return from === "client" ? askServer().serverReplies : askClient().createClientReplies(name);
}

function createTryInvoke(requests: Channel, from: Asker, timeout: number, isBatched: boolean): TryInvoke {
	const name = requests.name;
	if (currentSide() !== from) {
		// On the side that answers, `callingApi` puts an error in its place.
		return () =>
			$tuple(false, `${name}: there is no ${from === "client" ? "server" : "client"} to ask in edit mode`);
	}
	if (from === "client") return askServer().createAskServer(requests, timeout, isBatched);
	return askClient().createAskClient(requests, timeout);
}

function callingApi(name: string, from: Asker, tryInvoke: TryInvoke): Api {
	const api: Api = {};
	const [invokeName, tryInvokeName] = METHODS[from];
	api[tryInvokeName] = tryInvoke;
	api[invokeName] = (data: unknown, player?: Player, surplus?: unknown): unknown => {
		const [ok, result] = tryInvoke(data, player, surplus);
		return ok ? result : raise(result as string);
	};
	if (currentSide() !== from && currentSide() !== "edit") {
		for (const method of METHODS[from]) api[method] = belongsTo(from, `${name}.${method}`);
	}
	const other = from === "client" ? "server" : "client";
	for (const method of METHODS[other]) {
		api[method] = () =>
			raise(`${name} is asked by the ${from} only. For ${method}, define it with from = "${other}".`);
	}
	return api;
}

function answeringApi(name: string, from: Asker, responder: Responder): Api {
	const api: Api = responder.listeners.api();
	if (currentSide() !== from) return api;
	for (const [method] of pairs(api))
		api[method] = belongsTo(from === "client" ? "server" : "client", `${name}.${method}`);
	return api;
}

/** Describes a question and its answer, for `defineNamespace`. Clients ask the server, unless `from` is "server". */
export function defineQuery<Request, Response, From extends Asker = "client">(
	options: QueryOptions<Request, Response, From>,
): Query<Request, Response, From> {
	return describeQuery(options);
}

/** `defineQuery`, for layers that are less strict with what games send. */
export function describeQuery<Request, Response, From extends Asker = "client">(
	options: QueryOptions<Request, Response, From>,
	leniency?: Leniency,
): Query<Request, Response, From> {
	expectMessageOptions(options, ["request", "response", "from", "timeout", "rateLimit", "batched"], "defineQuery");
	const request = expectSchema(options.request, "defineQuery: request");
	const response = expectSchema(options.response, "defineQuery: response");
	for (const schema of [request, response]) refuseHiddenParts(schema, "defineQuery: a type", false);
	const sign = (schema: typeof request): string =>
		signatureOf(refuseHiddenParts(schema, "defineQuery: a type", true));
	const from = expectOneOf<Asker>(options.from, ["client", "server"], "defineQuery: from");
	const rateLimit = expectRateLimit(options.rateLimit, "defineQuery");
	const { timeout = DEFAULT_TIMEOUT, batched = true } = options;
	if (!typeIs(timeout, "number") || !(timeout > 0)) {
		raise(`defineQuery: timeout must be a number of seconds above 0, got ${show(timeout)}.`);
	}
	if (!typeIs(batched, "boolean")) raise(`defineQuery: batched must be a boolean, got ${show(batched)}.`);
	const asksClients = from === "server";
	if (asksClients && (rateLimit !== undefined || !batched)) {
		raise(
			`defineQuery: ${batched ? "rateLimit" : "batched = false"} is for queries that clients ask. Leave it out.`,
		);
	}
	if (asksClients && timeout === math.huge) raise("defineQuery: a call to a client needs a timeout that is finite.");

	return asDefinition({
		section: "queries",
		// Replies have an id of their own, so that one is never taken for a request.
		idCount: 2,
		signature: () => `${asksClients ? "server " : ""}${sign(request)} ${sign(response)}`,
		create: (name, id) => {
			const shared = { name, reliability: "reliable", leniency } as const;
			const replies = createChannel({
				...shared,
				id: id + 1,
				role: "reply",
				schema: response,
				acceptsClients: asksClients,
				receiver: receiverOfReplies(name, from),
			});
			const responder = new Responder(repliesOf(replies), timeout);
			const requests = createChannel({
				...shared,
				id,
				role: "request",
				schema: request,
				acceptsClients: !asksClients,
				receiver: responder.receiver,
				rateLimit,
				vet: vetOf(request),
			});
			const tryInvoke = createTryInvoke(requests, from, timeout, batched);
			return {
				api: { ...callingApi(name, from, tryInvoke), ...answeringApi(name, from, responder) },
				channels: [requests, replies],
				codecs: [channelCodecOf(requests), channelCodecOf(replies)],
			};
		},
	});
}
