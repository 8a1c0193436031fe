import type { Peer, WorldOptions } from "../../../testing";
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { evaluate } from "../../testing/evaluate";

// The specs are Luau, since TypeScript can neither pass nor count trailing nils.
const PRELUDE = `
local Storage = game:GetService("ReplicatedStorage")
local Bytelane = require(Storage.Bytelane)
local B = Bytelane
local player = game:GetService("Players"):GetPlayers()[1]
local function spell(...)
	local words = {}
	for position = 1, select("#", ...) do
		words[position] = tostring((select(position, ...)))
	end
	return table.concat(words, " ")
end
local function log(...)
	print(spell(...))
end
`;

/** A game with the remote `ReplicatedStorage.It`. Code that is played finds it as `remote`, wrapped with `types`. */
export function remoteGame(className: string, types = "nil", clientCount = 1, options?: WorldOptions) {
	const base = createGame(clientCount, options);
	const { world, server, clients, settle } = base;
	const instance = server.create(className, { Name: "It", Parent: server.find("ReplicatedStorage") });
	settle();
	const sourceOf = (code: string) => `${PRELUDE} local remote = B.wrapRemote(Storage.It, ${types})\n${code}`;
	/** Runs code without stepping the world afterwards. */
	const start = <T>(peer: Peer, code: string) => evaluate<T>(peer, sourceOf(code));
	const play = (peer: Peer, code: string) => {
		start(peer, `task.spawn(function() ${code} end) return true`);
		settle();
	};
	return {
		...base,
		client: clients[0],
		instance,
		start,
		play,
		/** Runs code that wraps its own remotes. */
		playBare: (peer: Peer, code: string) => {
			evaluate(peer, `${PRELUDE} ${code} return true`);
			settle();
		},
		expectQuiet: () => {
			expectEqual(world.errors, []);
			for (const peer of [server, ...clients]) expectEqual(peer.warnings, [], peer.name);
		},
	};
}
