import { clientJob, firstPlayer } from "./clientJob";
import { type Guess, outcomeOf } from "./Guess";
import { createRemote, heardByClient, heardRemote, share, spell } from "./probeRemote";

const unseen = () => new Instance("Folder", game.GetService("ServerStorage"));
const fireOwnInstance = clientJob("fireOwnInstance", (remote: RemoteEvent) => {
	remote.FireServer([[new Instance("Folder", game.Workspace)], [remote]]);
});

const fireOwnArgument = clientJob("fireOwnArgument", (remote: RemoteEvent) => {
	remote.FireServer(new Instance("Folder", game.Workspace), remote);
});
const listenToArguments = clientJob("listenToArguments", (remote: RemoteEvent) => {
	remote.OnClientEvent.Connect((first: unknown, second: unknown) =>
		remote.FireServer(`${spell(first)} ${spell(second)}`),
	);
});

/** What a client gets when `send` fires a reliable remote. */
function arrival(
	name: string,
	assumed: string,
	isVital: boolean,
	send: (fire: (value: unknown) => void) => void,
): Guess {
	const observe = () => {
		const remote = heardRemote();
		const outcome = outcomeOf(() => send((value) => remote.FireClient(firstPlayer(), value)));
		const heard = heardByClient();
		return outcome === "raises" ? "the fire raises" : heard.isEmpty() ? "nothing arrives" : heard.join();
	};
	return { name, assumed, isVital, observe };
}

const tableOf = (...entries: Array<[defined, defined]>) => new Map(entries);

export const valueGuesses: Array<Guess> = [
	arrival("an unseen Instance in a table of its own", "{[1] = {}, [2] = {[1] = 2}}", true, (fire) =>
		fire([[unseen()], [2]]),
	),
	arrival("an unseen Instance inside a list", "{[1] = 1}", false, (fire) => fire([1, unseen(), 3])),
	{
		name: "an Instance that only the client has, in a table of its own",
		assumed: "{[1] = {}, [2] = {[1] = RemoteEvent}}",
		isVital: true,
		observe: () => {
			const remote = createRemote();
			task.defer(fireOwnInstance, firstPlayer(), remote);
			return spell(remote.OnServerEvent.Wait()[1]);
		},
	},
	{
		name: "an unseen Instance among a call's arguments",
		assumed: "nil RemoteEvent",
		isVital: true,
		observe: () => {
			const remote = createRemote();
			listenToArguments(firstPlayer(), remote);
			remote.FireClient(firstPlayer(), unseen(), remote);
			return remote.OnServerEvent.Wait()[1] as string;
		},
	},
	{
		name: "an Instance that only the client has, among a call's arguments",
		assumed: "nil RemoteEvent",
		isVital: true,
		observe: () => {
			const remote = createRemote();
			task.defer(fireOwnArgument, firstPlayer(), remote);
			const [, first, second] = remote.OnServerEvent.Wait();
			return `${spell(first)} ${spell(second)}`;
		},
	},
	arrival("an Instance made just before the fire", "Folder", false, (fire) =>
		fire(new Instance("Folder", game.GetService("ReplicatedStorage"))),
	),
	arrival("an Instance destroyed just before the fire", "nil", false, (fire) => {
		const folder = share("Folder");
		folder.Destroy();
		fire(folder);
	}),
	arrival("an Instance destroyed just after the fire", "Folder", false, (fire) => {
		const folder = share("Folder");
		fire(folder);
		folder.Destroy();
	}),
	arrival("a table with a boolean key", "the fire raises", false, (fire) => fire(tableOf([true, "on"]))),
	arrival("a table that holds itself", "the fire raises", false, (fire) => {
		const cycle = new Array<defined>();
		cycle.push(cycle);
		fire(cycle);
	}),
	arrival("a mixed table", "{[1] = 1}", false, (fire) => fire(tableOf([1, 1], ["key", 2]))),
	arrival("a list with a gap", "{[1] = 1}", false, (fire) => fire(tableOf([1, 1], [3, 3]))),
	arrival("a table with only a far numeric key", '{["5"] = 1}', false, (fire) => fire(tableOf([5, 1]))),
	arrival("a string that is not UTF-8", '"\\0\\255a"', true, (fire) => fire(string.char(0, 255, 97))),
	arrival("NaN and infinity", "{[1] = NaN, [2] = inf}", false, (fire) => fire([0 / 0, math.huge])),
];
