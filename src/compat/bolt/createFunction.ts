import { raise } from "../../codec/raise";
import { expectFunction } from "../../codec/schema/define";
import { defineQuery } from "../../messaging/query/defineQuery";
import type { Disconnect } from "../../messaging/types";
import { currentSide } from "../../transport";
import { capture } from "../shared/capture";
import { Declaration } from "../shared/Declaration";
import { expectSide } from "../shared/expectSide";
import { ARGUMENTS, collect, spread, type Values } from "./payload";
import type { RemoteFunction } from "./types";

type Handler = (player: Player, ...values: Values) => LuaTuple<Values>;

const TIMEOUT_SECONDS = 10;

/** Makes a Bolt function out of a query. */
export function createFunction(label: string): RemoteFunction<Values, unknown> {
	const query = new Declaration(
		label,
		defineQuery({ request: ARGUMENTS, response: ARGUMENTS, timeout: TIMEOUT_SECONDS }),
	);
	let handler: Handler | undefined;
	let stop: Disconnect | undefined;

	// The query listens only while there is a handler, so a call that comes early waits for one as any query's does.
	const setHandler = (value: unknown): void => {
		if (value !== undefined) expectFunction(value, `${label}: OnServerInvoke`);
		const answer = value as Handler | undefined;
		handler = answer;
		if (currentSide() === "client") return;
		stop?.();
		stop = answer && query.api!.listen((values, player) => collect(answer(player, ...spread(values))));
	};

	const methods = {
		InvokeServer(...values: Values): LuaTuple<Values> {
			expectSide("client", label, "InvokeServer");
			const request = query.api === undefined ? capture(label, ARGUMENTS, values) : values;
			const api =
				query.wait(TIMEOUT_SECONDS) ?? raise(`${label}: the call timed out: the server has not declared it`);
			return spread(api.invoke(request));
		},
	};
	return setmetatable(methods, {
		__index: (_, key) => (key === "OnServerInvoke" ? handler : undefined),
		__newindex: (target, key, value) => (key === "OnServerInvoke" ? setHandler(value) : rawset(target, key, value)),
	}) as RemoteFunction<Values, unknown>;
}
