/// <reference types="@rbxts/testez/globals" />
import { createWorld, WorldOptions } from "../../testing";
import { fs } from "../../testing/engine/lune";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { evaluate } from "./evaluate";

const item = (className: string, name: string, inside = "", properties = "") =>
	`<Item class="${className}"><Properties><string name="Name">${name}</string>${properties}</Properties>${inside}</Item>`;
const service = (className: string, ...children: Array<string>) => item(className, className, children.join(""));
const code = (className: string, name: string, properties = "", source = "print(script.Name, game:IsLoaded())") =>
	item(className, name, "", `<ProtectedString name="Source">${source}</ProtectedString>${properties}`);

function writeFile(name: string, ...items: Array<string>): string {
	fs.writeDir("build/scratch");
	fs.writeFile(`build/scratch/${name}`, `<roblox version="4">${items.join("")}</roblox>`);
	return `build/scratch/${name}`;
}

export = () => {
	it("runs each script of a place where Roblox would", () => {
		const place = writeFile(
			"scripts.rbxlx",
			service(
				"ServerScriptService",
				code("Script", "Main"),
				code("Script", "Off", '<bool name="Disabled">true</bool>'),
				code("LocalScript", "Misplaced"),
			),
			service(
				"ReplicatedStorage",
				code("Script", "Stored"),
				code("Script", "ServerContext", '<token name="RunContext">1</token>'),
				code("Script", "ClientContext", '<token name="RunContext">2</token>'),
			),
			service("ReplicatedFirst", code("LocalScript", "Early")),
			service("StarterGui", code("LocalScript", "Gui")),
			service("StarterPlayer", service("StarterPlayerScripts", code("LocalScript", "Starter"))),
		);
		const world = createWorld({ place });
		const client = world.addPlayer();
		world.step();
		expectEqual(world.server.prints, ["Main true", "ServerContext true"]);
		expectEqual(client.prints.sort(), ["ClientContext true", "Early false", "Gui true", "Starter true"]);
		expectEqual(world.errors, []);
		expectEqual(createWorld({ place, runScripts: false }).server.prints, []);
		expectEqual(createWorld({ place, mode: "edit" }).server.prints, []);
	});

	it("takes the signal behaviour from the place", () => {
		const workspaceItem = item("Workspace", "Workspace", "", '<token name="SignalBehavior">2</token>');
		const { server } = createWorld({ place: writeFile("deferred.rbxlx", workspaceItem) });
		evaluate(
			server,
			`workspace.AttributeChanged:Connect(print) workspace:SetAttribute("A", 1) print("set") return 0`,
		);
		expectEqual(server.prints, ["set", "A"]);
	});

	it("inserts a model, whose modules clients can require", () => {
		const world = createWorld();
		const model = writeFile("model.rbxmx", code("ModuleScript", "Answer", "", "return 42"));
		expect(world.server.insert(model)[0].GetFullName()).to.equal("ReplicatedStorage.Answer");
		expect(world.addPlayer().require("ReplicatedStorage.Answer")).to.equal(42);
	});

	it("gives each peer its own modules, _G and shared", () => {
		const world = createWorld();
		world.server.addModule(
			"State",
			"_G.count = (_G.count or 0) + 1 shared.seen = not shared.seen return { _G.count, shared.seen }",
		);
		const load = (peer = world.server) => peer.require("ReplicatedStorage.State");
		const [onServer, onClient] = [load(), load(world.addPlayer())];
		expectEqual(
			[onServer, onClient],
			[
				[1, true],
				[1, true],
			],
		);
		expect(load()).to.equal(onServer);
		expect(onClient).never.to.equal(onServer);
	});

	it("runs a module that yields once for all who require it, by Instance or by path", () => {
		const { server } = createWorld();
		server.addModule("Slow", `print("ran") return task.wait(1)`);
		server.addModule("User", `task.spawn(require, script.Parent.Slow) return require("./Slow")`);
		expect(server.require("ReplicatedStorage.User")).to.equal(1);
		expectEqual(server.prints, ["ran"]);
	});

	it("reports a faulty module with its name and line", () => {
		const { server } = createWorld();
		const load = (name: string, source: string) => () => server.require(server.addModule(name, source));
		expectError(load("Throws", "--!native\n--[[\n]]\nerror(typeof(game))"), "ReplicatedStorage.Throws:4: Instance");
		expectError(load("Syntax", "\nlocal = 1"), "ReplicatedStorage.Syntax:2:");
		expectError(load("Empty", "-- nothing"), "exactly one value");
		expectError(load("Loop", "return require(script)"), "recursively");
		expectError(load("Lune", 'return require("@lune/fs")'), "Unable to require");
	});

	it("traces an error in a module that is loading to its line, for each script that requires it", () => {
		const world = createWorld();
		world.server.addModule("Inner", "\nreturn workspace.Missing");
		world.server.addModule("Outer", "\n\nreturn (require('./Inner'))");
		for (const Name of ["First", "Second"]) {
			const Source = "require(game.ReplicatedStorage.Outer)";
			world.server.create("Script", { Name, Source, Parent: world.server.game.Workspace });
		}
		world.step();
		const placesIn = (text: string) => [...text.gmatch("%a+:%d+")].map(([place]) => place);
		expectEqual(placesIn(world.errors[0]), ["Inner:2", "Outer:3", "First:1"]);
		expectEqual(placesIn(world.errors[1]), ["Inner:2", "Outer:3", "First:1", "Second:1"]);
		expectError(() => world.server.require("ReplicatedStorage.Outer"), "Missing is not", "Inner:2");
	});

	it("lists the modules that a peer has loaded", () => {
		const world = createWorld();
		for (const name of ["Used", "Unused"]) world.server.addModule(name, "return 1");
		world.server.require(world.server.addModule("Main", "return require('./Used')"));
		expectEqual(world.server.loadedModules(), ["ReplicatedStorage.Main", "ReplicatedStorage.Used"]);
		expectEqual(world.addPlayer().loadedModules(), []);
	});

	it("runs a module that exports types, under every native policy", () => {
		for (const native of ["server", "marked", "all", "none"] as const) {
			const source =
				"export type T = number\n@native\nlocal function twice(n: T) return n * 2 end\nreturn twice(2)";
			expect(evaluate(createWorld({ native }).server, source)).to.equal(4);
		}
	});

	it("answers IsClient, IsServer and IsRunning for each mode", () => {
		const source = `local run = game:GetService("RunService")
			return { run:IsClient(), run:IsServer(), run:IsRunning() }`;
		const flags = (mode: WorldOptions["mode"]) => evaluate(createWorld({ mode }).server, source);
		expectEqual(flags("play"), [false, true, true]);
		expectEqual(flags("edit"), [true, true, false]);
		expectEqual(flags("teamEdit"), [true, false, false]);
		expectEqual(flags("headless"), [false, true, false]);
		expectEqual(evaluate(createWorld().addPlayer(), source), [true, false, true]);
		expectError(() => createWorld({ mode: "edit" }).addPlayer(), "cannot join");
	});

	it("runs BindToClose functions after the players have left", () => {
		const world = createWorld();
		world.addPlayer();
		evaluate(
			world.server,
			`game:BindToClose(function() task.wait(1) print(#game.Players:GetPlayers()) end) return 0`,
		);
		world.close();
		expectEqual(world.server.prints, ["0"]);
	});
};
