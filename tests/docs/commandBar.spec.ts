/// <reference types="@rbxts/testez/globals" />
import { createWorld } from "../../testing";
import { fs } from "../../testing/engine/lune";
import { evaluate } from "../testing/evaluate";

// The command bar has `loadstring`, which the simulated engine leaves out as a game does.
const LOADSTRING = `local function loadstring(source)
	local module = Instance.new("ModuleScript")
	module.Source = "return function(...) " .. source .. "\\nend"
	return require(module)
end`;

const namespace = (field: string) => `
local ReplicatedStorage = game:GetService("ReplicatedStorage")
local Bytelane = require(ReplicatedStorage.Bytelane)
local Shop = Bytelane.defineNamespace("Shop", function()
	return { Buy = Bytelane.definePacket({ value = Bytelane.struct({ ${field} = Bytelane.uint16 }) }) }
end)
Bytelane.useCompiled(require(ReplicatedStorage.Codecs))
return Shop`;

function openStudio() {
	const [line] = fs.readFile("docs/compiled-codecs.md").match("```lua\n([^\n]*)\n```");
	const UpdateSourceAsync = (_: Instance, target: ModuleScript, update: (old: string) => string) => {
		(target as unknown as { Source: string }).Source = update("");
	};
	const { server } = createWorld({
		place: game,
		mode: "edit",
		classes: { ScriptEditorService: { methods: { UpdateSourceAsync } } },
	});
	return {
		net: server.addModule("Net", namespace("itemId")) as unknown as { Source: string },
		runLine: () => evaluate<string>(server, `${LOADSTRING}\n${line}\nreturn out.Source`),
	};
}

export = () => {
	it("writes codecs that a running game accepts", () => {
		const source = openStudio().runLine();
		expect(source.find("itemId")[0]).to.be.ok();

		const { server } = createWorld({ place: game });
		server.addModule("Codecs", source);
		server.require(server.addModule("Net", namespace("itemId")));
		expect(server.warnings.join("\n")).to.equal("");
	});

	it("sees a schema that changed since its last run", () => {
		const { net, runLine } = openStudio();
		runLine();
		net.Source = namespace("price");
		const source = runLine();
		expect(source.find("price")[0]).to.be.ok();
		expect(source.find("itemId")[0]).to.equal(undefined);
	});
};
