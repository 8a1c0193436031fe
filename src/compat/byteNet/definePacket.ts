import { isSchema } from "../../codec/schema/define";
import { show } from "../../codec/show";
import { describePacket } from "../../messaging/packet/definePacket";
import { currentSide, type Leniency, type Reliability } from "../../transport";
import { adviseOfOversized, dropIfNaN } from "../shared/leniency";
import { adviseOnce, definingLine } from "../shared/advice";
import { adviseOfStranger, loosenAudiences } from "./audiences";
import { typeFrom } from "./containers";
import { exposeListeners } from "./exposeListeners";
import { type Api, loosened } from "./loosened";
import { mend } from "./mend";
import { usableOptions } from "./options";

const OPTIONS = ["reliabilityType", "from", "rateLimit"];

const leniency: Leniency = {
	mend: (name, schema, value) => dropIfNaN(name, schema, mend(name, schema, value)),
	onStranger: adviseOfStranger,
	onOversized: adviseOfOversized,
};

function reliabilityFrom(given: unknown): Reliability {
	if (given === undefined || given === false || given === "reliable") return "reliable";
	if (given === "unreliable" || given === "sequenced") return given;
	const advice = `is ${show(given)}, which ByteNet took for unreliable. Write "reliable" or "unreliable".`;
	adviseOnce(`${definingLine()}: reliabilityType`, advice);
	return "unreliable";
}

function loosen(api: Api, name: string): void {
	exposeListeners(api, name);
	// Games' wrappers tell the sides apart by which functions a packet has.
	const side = currentSide();
	if (side === "client") {
		for (const method of ["sendTo", "sendToAll", "sendToList", "sendToAllExcept"]) api[method] = undefined;
	} else if (side === "server") {
		api.send = undefined;
		loosenAudiences(api, name);
	}
}

export function definePacket(options: { readonly value?: unknown; readonly reliabilityType?: unknown }): unknown {
	if (!typeIs(options, "table") || isSchema(options)) return describePacket(options as never);
	const required = {
		value: typeFrom(options.value, "the packet's value"),
		reliabilityType: reliabilityFrom(options.reliabilityType),
	};
	return loosened(describePacket(usableOptions(options, required, OPTIONS, describePacket), leniency), loosen);
}
