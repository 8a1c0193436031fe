/// <reference types="@rbxts/testez/globals" />
import { createWorld, NetworkConditions } from "../../testing";
import { expectEqual, findDifference } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { createRemote, record } from "./createRemote";

const ROUGH = { latency: 0.05, jitter: 0.1, loss: 0.2 };

function arrivals(className: string, seed: number): Array<number> {
	const { world, onServer, onClient } = createRemote(className, { seed, network: ROUGH });
	const heard = record(onClient.OnClientEvent);
	for (const index of $range(1, 500)) {
		onServer.FireAllClients(index);
		world.step();
	}
	world.advance(2);
	return heard.map((args) => args[0] as number);
}

/** The order in which a client learns of a new Instance, an Attribute and a remote call. */
function orderWith(network: Partial<NetworkConditions>, callFirst = false): Array<string> {
	const { world, storage, onServer, onClient } = createRemote("RemoteEvent", { network });
	const order = new Array<string>();
	onClient.Parent!.ChildAdded.Connect(() => order.push("instance"));
	onClient.AttributeChanged.Connect(() => order.push("attribute"));
	onClient.OnClientEvent.Connect(() => order.push("call"));
	if (callFirst) onServer.FireAllClients();
	world.server.create("Folder", { Parent: storage });
	onServer.SetAttribute("Ready", true);
	if (!callFirst) onServer.FireAllClients();
	world.advance(1);
	return order;
}

export = () => {
	it("delays by the latency, which one client can override", () => {
		const { world, client, onServer, onClient } = createRemote("RemoteEvent", { network: { latency: 0.1 } });
		const heard = record(onClient.OnClientEvent);
		onServer.FireAllClients();
		world.stepUntil(() => heard.size() === 1);
		expect(world.now()).to.be.near(0.1);
		client.setNetwork({ latency: 0.5 });
		onServer.FireAllClients();
		world.stepUntil(() => heard.size() === 2);
		expect(world.now()).to.be.near(0.6);
	});

	it("neither loses nor reorders reliable calls", () => {
		const heard = arrivals("RemoteEvent", 1);
		expect(heard.size()).to.equal(500);
		expect(heard.every((value, index) => value === index + 1)).to.equal(true);
	});

	it("loses and reorders unreliable calls, alike for one seed", () => {
		const heard = arrivals("UnreliableRemoteEvent", 1);
		expect(heard.size()).to.be.near(400, 40);
		expect(heard.some((value, index) => index > 0 && value < heard[index - 1])).to.equal(true);
		expectEqual(arrivals("UnreliableRemoteEvent", 1), heard);
		expect(findDifference(arrivals("UnreliableRemoteEvent", 2), heard)).to.be.ok();
	});

	it("lets calls overtake replication, or the reverse", () => {
		expectEqual(orderWith({}), ["instance", "attribute", "call"]);
		expectEqual(orderWith({}, true), ["call", "instance", "attribute"]);
		expectEqual(orderWith({ attributeDelay: 0.2 }), ["instance", "call", "attribute"]);
		expectEqual(orderWith({ instanceDelay: 0.2 }), ["call", "instance", "attribute"]);
		expectEqual(orderWith({ remoteDelay: 0.2 }, true), ["instance", "attribute", "call"]);
	});

	it("holds a call until its own remote has replicated", () => {
		const { world, client, storage } = createRemote("RemoteEvent", { network: { instanceDelay: 0.5 } });
		const late = world.server.create<RemoteEvent>("RemoteEvent", { Name: "Late", Parent: storage });
		late.FireAllClients("first");
		const hear = () =>
			(
				client.find("ReplicatedStorage").WaitForChild("Late") as RemoteEvent<(text: string) => void>
			).OnClientEvent.Wait();
		expect(client.run(() => hear()[0])).to.equal("first");
	});

	it("lets an interceptor watch, drop, delay and change calls", () => {
		const { world, client, onServer, onClient } = createRemote("UnreliableRemoteEvent");
		const heard = record(onClient.OnClientEvent);
		const stop = world.intercept((call) => {
			expectEqual([call.remote, call.reliable, call.direction], [onServer, false, "toClient"]);
			expect(call.client).to.equal(client);
			if (call.args[0] === 4) call.args[0] = 40;
			return call.args[0] === 1 ? 0.1 : call.args[0] !== 3;
		});
		for (const index of $range(1, 4)) onServer.FireAllClients(index);
		stop();
		onServer.FireAllClients(3);
		world.advance(1);
		expectEqual(heard, [[2], [40], [3], [1]]);
	});

	it("names a misspelt or impossible option", () => {
		expectError(() => createWorld({ latency: 1 } as never), 'Unknown option "latency"', "network");
		expectError(() => createWorld({ signals: "Deferred" } as never), "immediate or deferred");
		expectError(() => createWorld().setNetwork({ loss: 20 }), '"loss" must be a number from 0 to 1');
		expectError(() => createWorld({ place: "missing.rbxl" }), 'no file at "missing.rbxl"');
		expectError(() => createWorld({ place: "package.json" }), "not a place file");
	});
};
