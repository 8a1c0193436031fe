/// <reference types="@rbxts/testez/globals" />
import { createWorld } from "../../testing";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { record } from "./createRemote";
import { evaluate } from "./evaluate";

const inWorld = (source: string) => evaluate(createWorld().server, source);

export = () => {
	it("have Roblox's types, to scripts and to specs", () => {
		const source = `local signal = game.ChildAdded
			return { type(game), typeof(game), typeof(signal), typeof(signal:Connect(print)), typeof(newproxy()) }`;
		expectEqual(inWorld(source), ["userdata", "Instance", "RBXScriptSignal", "RBXScriptConnection", "userdata"]);
		expect(typeOf(createWorld().server.game)).to.equal("Instance");
	});

	it("are told apart from a script's imitation", () => {
		const source = `local fake = newproxy(true)
			getmetatable(fake).__index = error
			getmetatable(fake).__metatable = getmetatable(game)
			return { typeof(fake), getmetatable(game) }`;
		expectEqual(inWorld(source), ["userdata", "The metatable is locked"]);
	});

	it("know their classes and defaults from the reflection database", () => {
		const part = new Instance("Part");
		const kinds = (["BasePart", "PVInstance", "Instance", "Model"] as const).map((kind) => part.IsA(kind));
		expectEqual(kinds, [true, true, true, false]);
		expectEqual([part.Name, part.Anchored, part.Material], ["Part", false, Enum.Material.Plastic]);
	});

	it("refuse what Roblox refuses", () => {
		const refusals = [
			["Instance.new('Players')", "Unable to create"],
			["game:GetService('Nope')", "not a valid Service"],
			["print(workspace.Missing)", 'Missing is not a valid member of Workspace "Workspace"'],
			["Instance.new('BoolValue').Value = 1", "boolean expected, got number"],
			["Instance.new('StringValue').Value = string.rep('a', 200001)", "200000"],
			["workspace.ClassName = 'Part'", "read only"],
			["workspace:SetAttribute('a b', 1)", "illegal characters"],
			["workspace:SetAttribute('RBXa', 1)", "reserved"],
			["workspace:SetAttribute(string.rep('a', 101), 1)", "longer than 100"],
			["workspace:SetAttribute('a', {})", "table is not a supported attribute type"],
			["workspace.Parent = Instance.new('Part', workspace)", "circular"],
			["local part = Instance.new('Part') part:Destroy() part.Parent = workspace", "locked"],
		];
		for (const [statement, message] of refusals) expectError(() => inWorld(statement), message);
		expect(
			inWorld("local v = Instance.new('StringValue') v.Value = string.rep('a', 200000) return #v.Value"),
		).to.equal(200_000);
	});

	it("clone with the references inside pointing at the copy", () => {
		const model = new Instance("Model");
		model.PrimaryPart = new Instance("Part", model);
		const copy = model.Clone();
		expect(copy.PrimaryPart).to.equal(copy.FindFirstChild("Part"));
		expect(copy.PrimaryPart).never.to.equal(model.PrimaryPart);
	});

	it("announce changes, and only real ones", () => {
		const value = createWorld().server.create<IntValue>("IntValue");
		const heard = [value.Changed, value.GetPropertyChangedSignal("Name"), value.GetAttributeChangedSignal("A")].map(
			(signal) => record(signal),
		);
		for (const _ of $range(1, 2)) {
			value.Value = 2.6;
			value.Name = "Count";
			value.SetAttribute("A", 1);
		}
		expectEqual(heard, [[[3]], [[]], [[]]]);
	});

	it("wait for a child that is added or renamed, warn after five seconds, and time out", () => {
		const { server, advance } = createWorld();
		const { Workspace } = server.game;
		expect(server.run(() => Workspace.WaitForChild("Door", 1))).to.equal(undefined);
		const job = server.spawn(() => Workspace.WaitForChild("Door"));
		advance(5);
		expectEqual(server.warnings, [`Infinite yield possible on 'Workspace:WaitForChild("Door")'`]);
		const door = server.create("Part", { Parent: Workspace });
		door.Name = "Door";
		advance(0.1);
		expect(job.result).to.equal(door);
	});

	it("can be given new members, classes and globals", () => {
		const { server } = createWorld({
			classes: { Kitchen: { methods: { Cook: (_: Instance, dish: string) => `hot ${dish}` }, events: ["Rang"] } },
			globals: { chef: "Ada" },
		});
		const source = `local kitchen = game:GetService("Kitchen")
			kitchen.Rang:Connect(function(dish) print(chef, kitchen:Cook(dish)) end)
			return kitchen`;
		server.fire(evaluate<Instance>(server, source), "Rang", "soup");
		expectEqual(server.prints, ["Ada hot soup"]);
	});
};
