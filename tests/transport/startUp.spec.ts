/// <reference types="@rbxts/testez/globals" />
import { Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { packetGame, queryGame, record, withMember } from "../support/networkGames";
import { remotesOf } from "./rawClient";

const packet = (B: Bytelane) => B.definePacket({ value: B.uint8 });

export = () => {
	it("refuses a second Actor on either side, and the first still gets its answers", () => {
		const { server, client, onServer, onClient, build } = queryGame((B) => ({
			request: B.uint8,
			response: B.uint8,
		}));
		onServer.listen((value) => value);
		for (const peer of [server, client]) {
			const second = peer.addActor().require<Bytelane>("ReplicatedStorage.Bytelane");
			expectError(() => peer.run(() => build(second)), "nother Actor");
		}
		expect(client.run(() => onClient.invoke(7))).to.equal(7);
	});

	for (const isOldSave of [false, true]) {
		it(`starts in a place that ${isOldSave ? "Bytelane 0.1 left its remotes in" : "was saved while it ran"}`, () => {
			const first = withMember(createGame(0), packet);
			if (isOldSave) {
				const { folder } = remotesOf(first.server);
				folder.Archivable = true;
				(folder.FindFirstChild("Limits") as StringValue).Value = "1048576 262144 1048576 15000 1024 64";
			}
			first.server.run(() => first.server.game.GetService("AssetService").SavePlaceAsync());

			// The client looks for the remotes before the server has made its own.
			const { server, clients, settle, world } = createGame(1, { place: first.world.savedPlace() });
			const joining = clients[0].spawn(() => first.build(clients[0].Bytelane).send(5));
			settle();
			const heard = record(first.build(server.Bytelane));
			settle();
			const folders = server
				.find("ReplicatedStorage")
				.GetChildren()
				.filter(({ Name }) => Name.sub(1, 9) === "Bytelane_");
			expectEqual([joining.done, heard, folders.size(), world.errors], [true, [5], 1, []]);
		});
	}

	it("labels flushing and reading large messages for the MicroProfiler, but not an idle frame or a listener", () => {
		const net = packetGame((B) => ({ value: B.string }));
		const counts = () => [net.server, net.client].map((peer) => table.clone(peer.profileLabels().counts));
		expectEqual(counts(), [{}, {}]);
		for (const member of [net.onServer, net.onClient]) member.listen(() => coroutine.yield());
		net.onServer.sendToAll("x".rep(10000));
		net.onClient.send("x".rep(10000));
		net.settle();
		expectEqual(counts(), table.create(2, { "Bytelane.flush": 1, "Bytelane.receive": 1 }));
		expectEqual([net.server.profileLabels().unbalanced, net.client.profileLabels().unbalanced], [[], []]);
	});
};
