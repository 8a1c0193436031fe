/// <reference types="@rbxts/testez/globals" />
import { createWorld } from "../../testing";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { evaluate } from "./evaluate";

export = () => {
	it("cuts an Instance's name to 100 characters", () => {
		const world = createWorld();
		const client = world.addPlayer();
		const folder = world.server.create("Folder", { Name: "a".rep(101), Parent: world.server.game.Workspace });
		expect(folder.Name).to.equal("a".rep(100));
		folder.Name = "界".rep(200);
		world.step(2);
		expect(client.replicaOf(folder)!.Name).to.equal("界".rep(100));
	});

	it("gives no server time to a client that is not connected", () => {
		const client = createWorld().addPlayer();
		expect(client.game.Workspace.GetServerTimeNow()).to.be.a("number");
		client.leave();
		expectError(() => client.game.Workspace.GetServerTimeNow(), "not connected");
	});

	it("lets a Font change, but not through a property, an attribute or a remote that has it", () => {
		const world = createWorld();
		const remote = world.server.create<RemoteEvent>("RemoteEvent", { Parent: world.server.game.Workspace });
		let received: Font | undefined;
		world
			.addPlayer()
			.replicaOf(remote)!
			.OnClientEvent.Connect((font: Font) => (received = font));
		const weights = evaluate(
			world.server,
			`local font, label = Font.fromName("Arial"), Instance.new("TextLabel")
			label.FontFace = font
			label:SetAttribute("Font", font)
			workspace.RemoteEvent:FireAllClients(font)
			font.Bold = true
			label.FontFace.Bold = true
			label:GetAttribute("Font").Bold = true
			label:GetAttributes().Font.Bold = true
			return { font.Weight.Name, label.FontFace.Weight.Name, label:GetAttribute("Font").Weight.Name }`,
		);
		world.step(2);
		expectEqual([weights, received!.Bold], [["Bold", "Regular", "Regular"], false]);
	});

	it("lists the engine's classes", () => {
		const found = evaluate(
			createWorld().server,
			`local service, names = game:GetService("ReflectionService"), {}
			for _, class in service:GetClasses({ IsA = "BaseRemoteEvent" }) do table.insert(names, class.Name) end
			local base, frame = service:GetClass("BaseRemoteEvent"), service:GetClass("Frame")
			return {
				names, base.Subclasses, frame.Superclass, #service:GetClasses() > 500,
				base.Permits.New == nil, frame.Permits.New ~= nil, service:GetClass("Kitchen") == nil,
			}`,
		);
		const remotes = ["RemoteEvent", "UnreliableRemoteEvent"];
		expectEqual(found, [["BaseRemoteEvent", ...remotes], remotes, "GuiObject", true, true, true, true]);
	});
};
