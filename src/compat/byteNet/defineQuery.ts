import { isSchema } from "../../codec/schema/define";
import type { Schema } from "../../codec/schema/Schema";
import { describeQuery } from "../../messaging/query/defineQuery";
import { describeFailure, Failure } from "../../messaging/query/failures";
import { raise } from "../../codec/raise";
import { currentSide, type Leniency } from "../../transport";
import { adviseOnce } from "../shared/advice";
import { typeFrom } from "./containers";
import { findForbiddenNaN } from "../shared/findForbiddenNaN";
import { type Api, loosened } from "./loosened";
import { mend } from "./mend";
import { usableOptions } from "./options";

const OPTIONS = ["timeout", "rateLimit", "batched", "from"];
/** What ByteNet Max made of the nil with which it answered for a handler that failed. With other types it never answered. */
const TAKES_NIL = new Set<Schema["kind"]>(["optional", "bool", "nothing", "inst", "unknown", "auto"]);

// Queries are reliable, so none is oversized.
const leniency: Leniency = { mend, onOversized: () => {} };

function isUnanswered(reason: string): boolean {
	return [describeFailure(Failure.Handler, "server"), "timed out"].some(
		(text) => reason.find(text, 1, true)[0] !== undefined,
	);
}

function loosenClient(api: Api, name: string, request: Schema, response: Schema): void {
	const tryInvoke = api.tryInvoke as (data: unknown) => LuaTuple<[boolean, unknown]>;
	api.invoke = (data: unknown) => {
		const [ok, result] = tryInvoke(data);
		if (ok) return result;
		const reason = result as string;
		const isExcused = isUnanswered(reason)
			? TAKES_NIL.has(response.kind)
			: findForbiddenNaN(request, mend(name, request, data)) !== undefined;
		if (!isExcused) raise(reason);
		const answer = response.kind === "bool" ? false : undefined;
		adviseOnce(`${name}.invoke`, `gives ${answer} for a call that failed (${reason}). Use tryInvoke to tell.`);
		return answer;
	};
	const neverCalled = (method: string): void =>
		adviseOnce(`${name}.${method}`, "hears nothing on a client. Call it on the server.");
	for (const method of ["listen", "listenOnce"]) {
		api[method] = () => {
			neverCalled(method);
			return () => {};
		};
	}
	api.wait = () => {
		neverCalled("wait");
		coroutine.yield();
	};
	api.disconnectAll = () => {};
}

export function defineQuery(options: { readonly request?: unknown; readonly response?: unknown }): unknown {
	if (!typeIs(options, "table") || isSchema(options)) return describeQuery(options as never);
	const request = typeFrom(options.request, "the query's request");
	const response = typeFrom(options.response, "the query's response");
	const usable = usableOptions(options, { request, response }, OPTIONS, describeQuery);
	return loosened(describeQuery(usable, leniency), (api, name) => {
		// ByteNet Max had no queries that the server asks.
		if ((usable as { from?: string }).from === "server") return;
		const side = currentSide();
		if (side === "server") api.invoke = undefined;
		if (side === "client") loosenClient(api, name, request as unknown as Schema, response as unknown as Schema);
	});
}
