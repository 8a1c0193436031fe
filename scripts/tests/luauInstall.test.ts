import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { before, describe, it } from "node:test";
import { buildDropIn } from "../build/buildDropIn";
import { buildWallyPackage } from "../build/buildWallyPackage";
import { fromRoot } from "../support/root";
import { buildPlace } from "./support/buildPlace";
import { installWithWally, wally } from "./support/installWithWally";
import { assertLoadedOnlyWhatItUses, play } from "./support/play";
import { temporaryFolder } from "./support/temporaryFolder";

const fixture = (name: string) => ({ $path: fromRoot("scripts/tests/fixtures/luauGame", name) });

/** Plays a Luau game that uses each copy of Bytelane, given by its path below ReplicatedStorage. */
function assertEachCopyTalksToItself(copies: string[], storage: object) {
	const entries = copies.map((copy) => `["${copy}"] = script.Parent.${copy}`);
	const place = buildPlace(
		{
			ReplicatedStorage: { ...storage, define: fixture("define.luau"), copies: { $path: "copies.luau" } },
			ServerScriptService: { server: fixture("server.server.luau") },
			StarterPlayer: { StarterPlayerScripts: { client: fixture("client.client.luau") } },
		},
		{ "copies.luau": `return { ${entries.join(", ")} }` },
	);

	const played = play(place, "~done");
	const { server, client } = played;
	assertLoadedOnlyWhatItUses(played);
	const heard = copies.map((copy) => `${copy} heard ${copy}`);
	const answered = copies.map((copy) => `${copy} was answered by ${copy}`);
	assert.deepEqual(server.sort(), heard.sort());
	assert.deepEqual(client.sort(), [...heard, ...answered, "~done"].sort());
}

describe("a Luau game", () => {
	const model = { $path: fromRoot("dist/Bytelane.rbxm") };

	before(() => {
		buildDropIn();
		buildWallyPackage();
	});

	it("uses the model file under any name and in any folder", () => {
		assertEachCopyTalksToItself(["Vendor.Net"], { Vendor: { $className: "Folder", Net: model } });
	});

	it("gets a Wally package that has npm's version and can be published", () => {
		const archive = path.join(temporaryFolder(), "bytelane.zip");
		wally("package", "--output", archive);
		assert.ok(statSync(archive).size < 2 * 2 ** 20, "the registry takes 2 MiB at most");
		const manifest = JSON.parse(wally("manifest-to-json")).package;
		assert.equal(manifest.version, JSON.parse(readFileSync(fromRoot("package.json"), "utf8")).version);
		assert.equal(manifest.private, false);
	});

	it("uses the Wally package from _Index", () => {
		assertEachCopyTalksToItself(["Packages.Bytelane"], { Packages: installWithWally() });
	});

	for (const [source, packages] of Object.entries({
		"the model file": () => ({ $className: "Folder", bytelane: model }),
		"the Wally package": installWithWally,
	})) {
		it(`requires the ByteNet module of ${source}`, () => {
			const place = buildPlace({
				ReplicatedStorage: { Packages: packages(), Shop: fixture("byteNetShop.luau") },
				ServerScriptService: { server: fixture("byteNetServer.server.luau") },
				StarterPlayer: { StarterPlayerScripts: { client: fixture("byteNetClient.client.luau") } },
			});
			assert.deepEqual(play(place, "Bought").server, ["Bought 3 swords"]);
		});
	}

	it("waits for the model's children in a loading screen, and only there", () => {
		const place = buildPlace({
			ReplicatedFirst: { loading: fixture("loading.client.luau") },
			ReplicatedStorage: { Bytelane: model, Later: model },
		});
		const { client } = play(place, "~done");
		assert.deepEqual(client, ["children 0", "early 7", "later 7, at once", "~done"]);
	});

	it("keeps the messages of several copies apart", () => {
		assertEachCopyTalksToItself(["Bytelane", "Vendor.Bytelane", "Packages.Bytelane"], {
			Bytelane: model,
			Vendor: { $className: "Folder", Bytelane: model },
			Packages: installWithWally(),
		});
	});
});
