/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { countTo, propertyGame, recordViolations } from "../../support/networkGames";
import { seededRandom } from "../../support/seededRandom";
import { batchOf, FIRST_ID, remotesOf, varint } from "../../transport/rawClient";
import { Eavesdropper } from "./Eavesdropper";

const FOR_INSTANCES = string.char(8);

function hostileGame() {
	const net = propertyGame((B) => ({ value: B.struct({ notes: B.string, at: B.inst }), default: { notes: "" } }), 2);
	const { reliable } = remotesOf(net.client);
	const request = (bytes: string, references?: defined[]) => {
		const batch = batchOf([FIRST_ID, bytes, references?.size()]);
		if (references === undefined) reliable.FireServer(batch);
		else
			reliable.FireServer(
				batch,
				references.map((reference) => [reference]),
			);
	};
	const violations = recordViolations(net);
	return { ...net, request, violations, kinds: () => [...new Set(violations.map(({ kind }) => kind))] };
}

export = () => {
	for (const [bytes, answers] of [
		[1000, 6],
		[2 ** 18, 2],
	]) {
		it(`answers five seconds of requests for a whole value of ${bytes} bytes ${answers} times at most`, () => {
			const { world, server, onServer, request, settle, kinds } = hostileGame();
			onServer.at("notes").set("x".rep(bytes));
			settle();
			const calls = server.sent.calls;
			for (const _ of countTo(300)) {
				request("");
				request("");
				world.step();
			}
			expect(server.sent.calls - calls).to.be.near(answers - 0.5, 0.5);
			expectEqual(kinds(), ["rateLimit"]);
		});
	}

	it("answers a flood of requests for Instances at a bounded rate, and names each Instance once", () => {
		const { world, server, client, onServer, request, settle, kinds } = hostileGame();
		onServer.at("at").set(server.find("Workspace"));
		settle();
		const bytes = server.sent.bytes;
		const workspaces = countTo(128).map(() => client.find("Workspace"));
		for (const _ of countTo(60)) {
			for (const _ of countTo(3)) request(FOR_INSTANCES + varint(1).rep(128), workspaces);
			world.step();
		}
		expect(server.sent.bytes - bytes < (128 + 8) * 30).to.equal(true);
		expectEqual(kinds(), ["rateLimit"]);
	});

	it("tells nobody of an Instance in a value that they were never sent", () => {
		const { world, server, client, clients, onServer, request, settle } = hostileGame();
		const [own, theirs, shared] = countTo(3).map(() => server.create("Part", { Parent: server.find("Workspace") }));
		onServer.at("at").setFor(client.player, own);
		onServer.at("at").setFor(clients[1].player, theirs);
		onServer.at("at").setShared(shared);
		settle();
		const eavesdropper = new Eavesdropper(world, client);
		request(
			FOR_INSTANCES + countTo(100).map(varint).join(""),
			[theirs, shared].map((part) => client.replicaOf(part)!),
		);
		settle();
		expectEqual([...eavesdropper.instances], [own]);
	});

	it("reports any other message, and neither raises nor changes the value", () => {
		const { world, client, onServer, request, violations, kinds } = hostileGame();
		const tooMany = countTo(129).map(() => client.find("Workspace"));
		request(string.char(0, 0));
		request(FOR_INSTANCES + string.char(200));
		request(FOR_INSTANCES + varint(1).rep(129));
		request(FOR_INSTANCES, tooMany);
		request("", [1]);
		world.step(2);
		expectEqual([violations.size(), kinds()], [5, ["malformed"]]);
		const random = seededRandom(1);
		for (const _ of countTo(100)) {
			const bytes = random.pick(["", FOR_INSTANCES]) + buffer.tostring(random.bytes(random.integer(0, 12)));
			request(bytes, random.chance() ? undefined : [random.pick<defined>([1, "a", [[]], true])]);
			world.step();
		}
		expectEqual([onServer.get(), world.errors], [{ notes: "" }, []]);
	});
};
