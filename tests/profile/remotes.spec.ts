/// <reference types="@rbxts/testez/globals" />
import { remoteGame } from "../compat/remotes/remoteGame";
import { expectEqual } from "../support/expectEqual";
import { mentions } from "../support/networkGames";
import { startChecked } from "./profileGame";

const FIRE = `for step = 1, 60 do
	remote:FireServer(step, step / 3, if step % 2 == 0 then "even" else nil, { at = Vector3.one, tags = { "a" }, rest = {} })
	task.wait()
end`;

/** What the server hears of `FIRE`, and both sides' reports. */
function playEvent(types: string) {
	const { world, server, client, start, expectQuiet } = remoteGame("RemoteEvent", types);
	const heard = start<unknown[]>(
		server,
		`local heard = {}
		remote.OnServerEvent:Connect(function(from, ...)
			table.insert(heard, { ... })
			remote:FireClient(from, true, { [1000 + #heard] = Enum.Material.Wood })
		end)
		return heard`,
	);
	start(client, "return remote.OnClientEvent:Connect(function() end)");
	const stops = [server, client].map(startChecked);
	start(client, `${FIRE} return true`);
	world.step(10);
	expectQuiet();
	return { heard, reports: stops.map((stop) => stop()) };
}

function typesOfFires(code: string) {
	const { server, client, play } = remoteGame("RemoteEvent");
	for (const peer of [server, client]) play(peer, "");
	const stop = startChecked(server);
	play(server, code);
	return stop().members.get("It")!.types;
}

export = () => {
	it("prints types for a wrapped remote, which carry the same values in fewer bytes", () => {
		const before = playEvent("nil");
		const expected =
			"{ toServer = { B.varint, B.float64, B.optional(B.string), " +
			"B.struct({ at = B.vec3, rest = B.auto, tags = B.array(B.string) }) }, toClient = { B.bool, B.auto } }";
		const [types] = expected.gsub("B%.", "Bytelane.");
		for (const { members, text } of before.reports) {
			expect(members.get("It")!.types).to.equal(types);
			assert(mentions(text, `-- It, from 120 messages\n${types}`) && !mentions(text, "in place of"), text);
		}
		const after = playEvent(types);
		expectEqual([after.heard.size(), after.heard], [60, before.heard]);
		const [untyped, typed] = [before, after].map(({ reports }) => reports[0].members.get("It")!);
		assert(typed.bytes < untyped.bytes * 0.7, `${typed.bytes} of ${untyped.bytes} bytes`);
		expect(typed.types).to.equal(undefined);
	});

	it("joins a function's arguments and results by the way that they go", () => {
		const { server, client, play } = remoteGame("RemoteFunction");
		play(server, `remote.OnServerInvoke = function() return true, "bought" end`);
		const stop = startChecked(server);
		play(client, "remote.OnClientInvoke = function() end remote:InvokeServer(1)");
		play(server, "remote:InvokeClient(player, false)");
		expect(stop().members.get("It")!.types).to.equal(
			"{ toServer = { Bytelane.optional(Bytelane.varint) }, toClient = { Bytelane.bool, Bytelane.optional(Bytelane.string) } }",
		);
	});

	it("leaves as auto what has no one shape, and makes no struct of a dictionary", () => {
		const fires = `remote:FireAllClients(1, { sword = 1 }, nil, 0.5) remote:FireAllClients("a", { axe = 2 }, nil, 1)`;
		expect(typesOfFires(fires)).to.equal(
			"{ toClient = { Bytelane.auto, Bytelane.auto, Bytelane.auto, Bytelane.float32 } }",
		);
		expect(typesOfFires("remote:FireAllClients()")).to.equal("{ toClient = {} }");
		expect(typesOfFires("remote:FireAllClients(unpack(table.create(40, 1)))")).to.equal(undefined);
	});
};
