//!native
//!optimize 2
import type { Disconnect } from "../../messaging/types";
import { adviseOnce } from "../shared/advice";
import type { Api } from "./loosened";

interface Connection {
	readonly listener: Callback;
	readonly disconnect: Disconnect;
}

function isCallable(value: unknown): value is Callback {
	const metatable = typeIs(value, "table") ? getmetatable(value) : undefined;
	return typeIs(value, "function") || (typeIs(metatable, "table") && "__call" in metatable);
}

/** ByteNet had no way to disconnect, so games take a listener out of the list that `getListeners` returns. */
export function exposeListeners(api: Api, name: string): void {
	const { listen, disconnectAll } = api as Record<string, Callback>;
	const listed = new Array<Callback>();
	let connections = new Array<Connection>();
	let isExposed = false;

	const dropUnlisted = (): void => {
		if (connections.every(({ listener }, index) => listed[index] === listener)) return;
		const unmatched = table.clone(listed);
		connections = connections.filter(({ listener, disconnect }) => {
			const index = unmatched.indexOf(listener);
			if (index < 0) disconnect();
			else unmatched.remove(index);
			return index >= 0;
		});
	};
	const unlist = (listener: Callback): void => {
		if (listed.includes(listener)) listed.remove(listed.indexOf(listener));
		dropUnlisted();
	};

	api.listen = (listener: unknown, ...rest: unknown[]) => {
		if (listener === undefined) {
			adviseOnce(`${name}.listen`, "was given nil, which hears nothing. Give it a function.");
			return () => {};
		}
		if (!isCallable(listener)) return listen(listener, ...rest);
		dropUnlisted();
		const connection: Connection = {
			listener,
			disconnect: listen((data: unknown, player?: Player) => {
				if (isExposed) {
					dropUnlisted();
					if (!connections.includes(connection)) return;
				}
				listener(data, player);
			}),
		};
		connections.push(connection);
		listed.push(listener);
		return () => {
			dropUnlisted();
			if (!connections.includes(connection)) return;
			connections.remove(connections.indexOf(connection));
			connection.disconnect();
			unlist(listener);
		};
	};
	api.getListeners = () => {
		isExposed = true;
		return listed;
	};
	api.disconnect = unlist;
	api.disconnectAll = () => {
		listed.clear();
		connections = [];
		disconnectAll();
	};
}
