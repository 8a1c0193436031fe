/// <reference types="@rbxts/testez/globals" />
import type { Peer } from "../../../testing";
import { type Bytelane, createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";

const defineShop = ({ ByteNet: B }: Bytelane) =>
	B.defineNamespace("Shop", () => ({ Buy: B.definePacket({ value: B.uint8 }) }));

/** What each folder of that name lists. */
function listings(peer: Peer) {
	const folders = peer.find("ReplicatedStorage").GetChildren();
	return folders
		.filter((folder) => folder.Name === "BytenetStorage")
		.map((folder) =>
			folder
				.GetChildren()
				.map((child) => `${child.Name} ${(child as StringValue).Value}`)
				.sort(),
		);
}

/** Does what a real ByteNet's server does: makes a folder whatever is there, and fills each value after adding it. */
function startOtherByteNet(server: Peer) {
	const folder = server.create("Folder", { Name: "BytenetStorage" });
	folder.Parent = server.find("ReplicatedStorage");
	return (name: string, text: string) => {
		const value = server.create("StringValue", { Name: name }) as StringValue;
		value.Parent = folder;
		value.Value = text;
	};
}

const SHOP = 'Shop {"packets":{},"queries":{},"structs":[]}';

export = () => {
	it("is made when ByteNet is first read on a running server, and never saved", () => {
		const { server } = createGame(0);
		expectEqual(listings(server), []);
		expect(server.Bytelane.ByteNet).to.be.ok();
		expectEqual(listings(server), [[]]);
		expect(server.find("ReplicatedStorage.BytenetStorage").Archivable).to.equal(false);

		const editor = createGame(0, { mode: "edit" }).server;
		defineShop(editor.Bytelane);
		expectEqual(listings(editor), []);
	});

	it("lets a client go on that waits for the folder, the value and its text", () => {
		const { server, clients, settle } = createGame();
		const client = clients[0];
		const waiting = client.spawn(() => {
			const folder = client.find("ReplicatedStorage").WaitForChild("BytenetStorage");
			const value = folder.WaitForChild("Shop") as StringValue;
			while (value.Value === "") value.Changed.Wait();
			return defineShop(client.Bytelane);
		});
		settle();
		expect(waiting.done).to.equal(false);
		server.run(() => defineShop(server.Bytelane));
		settle();
		expect(waiting.result).to.be.ok();
	});

	for (const signals of ["immediate", "deferred"] as const) {
		it(`shares the folder of a real ByteNet that started first, with ${signals} signals`, () => {
			const { server, clients, define } = createGame(1, { signals });
			startOtherByteNet(server)("Chat", "ids");
			define(defineShop);
			expectEqual(listings(clients[0]), [["Chat ids", SHOP]]);
		});

		it(`lists a long name once, cut as an Instance's is, with ${signals} signals`, () => {
			const { server, clients, define, settle } = createGame(1, { signals });
			const cut = "é".rep(100);
			for (const name of [`${cut}a`, `${cut}b`]) {
				define(({ ByteNet: B }) =>
					B.defineNamespace(name, () => ({ Buy: B.definePacket({ value: B.uint8 }) })));
			}
			expectEqual(listings(clients[0]), [[SHOP.gsub("Shop", cut)[0]]]);
			startOtherByteNet(server)(`${cut}c`, "ids");
			settle();
			expectEqual(listings(clients[0]), [[`${cut} ids`], [`${cut} ids`]]);
		});

		it(`lists all in both folders when a real ByteNet starts later, with ${signals} signals`, () => {
			const { server, clients, define, settle } = createGame(1, { signals });
			define(defineShop);
			const list = startOtherByteNet(server);
			list("Chat", "ids");
			settle();
			expectEqual(listings(clients[0]), [
				["Chat ids", SHOP],
				["Chat ids", SHOP],
			]);

			// The real one's clients need its text, and ours need only some text.
			list("Shop", "more ids");
			settle();
			expectEqual(listings(clients[0]), [
				["Chat ids", "Shop more ids"],
				["Chat ids", "Shop more ids"],
			]);
		});
	}
};
