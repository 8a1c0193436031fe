//!native
//!optimize 2
import Bytelane from "../../src";
import type { Kind } from "./job";

/** One side of a game that sends the same three values, each way, in one manner. */
export interface End {
	readonly fire: (target: number, damage: number, player?: Player) => void;
	/** The sum of all that its listener has been given. */
	readonly heard: () => number;
}

const { uint16, float32, bool } = Bytelane;

function packetEnd(): End {
	const value = Bytelane.struct({ target: uint16, damage: float32, critical: bool });
	const { Hit } = Bytelane.defineNamespace("Net", () => ({ Hit: Bytelane.definePacket({ value }) }));
	let sum = 0;
	Hit.listen(({ target, damage, critical }) => {
		if (critical) sum += target + damage;
	});
	return {
		fire: (target, damage, player) => {
			if (player === undefined) Hit.send({ target, damage, critical: true });
			else Hit.sendTo({ target, damage, critical: true }, player);
		},
		heard: () => sum,
	};
}

function remoteEnd(isServer: boolean, isTyped: boolean): End {
	const storage = game.GetService("ReplicatedStorage");
	if (isServer) new Instance("RemoteEvent").Parent = storage;
	const remote = storage.WaitForChild("RemoteEvent") as RemoteEvent;
	const types = [uint16, float32, bool] as const;
	const both = { toServer: types, toClient: types };
	const Hit = Bytelane.wrapRemote(remote, (isTyped ? both : {}) as typeof both);
	let sum = 0;
	if (isServer) {
		Hit.OnServerEvent.Connect((_, target, damage, critical) => {
			if (critical) sum += target + damage;
		});
	} else {
		Hit.OnClientEvent.Connect((target, damage, critical) => {
			if (critical) sum += target + damage;
		});
	}
	return {
		fire: (target, damage, player) => {
			if (player === undefined) Hit.FireServer(target, damage, true);
			else Hit.FireClient(player, target, damage, true);
		},
		heard: () => sum,
	};
}

export function openEnd(kind: Kind, isServer: boolean): End {
	return kind === "packet" ? packetEnd() : remoteEnd(isServer, kind === "typed");
}
