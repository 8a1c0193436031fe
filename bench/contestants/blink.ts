//!native
//!optimize 2
import type { Contestant, Side } from "./Contestant";

interface Declaration {
	Fire: (value: unknown) => void;
	FireAll: (value: unknown) => void;
	Invoke: (request: unknown) => defined;
	/** The server's listeners get the player and then the value; the client's only the value. */
	On: (listener: (first: defined, second: defined) => unknown) => void;
}

function open(name: string, side: Side): Declaration {
	const generated = side.requirePeer("Blink", side.isServer ? "Server" : "Client") as Map<string, Declaration>;
	const declaration = generated.get(name);
	assert(declaration, `Blink's modules lack "${name}": generate them again from bench/workloads.blink`);
	return declaration;
}

/** Drives the modules that Blink generates from `workloads.blink`. */
export const contestant: Contestant = {
	packet: (workload, side) => {
		const event = open(workload.name, side);
		const send = side.isServer ? event.FireAll : event.Fire;
		return {
			send: (values) => {
				for (const value of values) send(value);
			},
			listen: (inbox) => {
				if (side.isServer)
					event.On((_, value) => {
						inbox.push(value);
					});
				else
					event.On((value) => {
						inbox.push(value);
					});
			},
		};
	},
	query: (workload, side) => {
		const query = open(workload.name, side);
		const { respond } = workload;
		return { invoke: (request) => query.Invoke(request), answer: () => query.On((_, request) => respond(request)) };
	},
};
