/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { countTo, packetGame, record, recordViolations, withMember } from "../support/networkGames";
import { remotesOf } from "./rawClient";

export = () => {
	it("refuses a wrong limit by name, and then changes none", () => {
		const { server, client, onClient, settle } = packetGame((B) => ({ value: B.string }));
		const { configure } = server.Bytelane;
		expectError(() => configure({ maxBatchBytes: 100, bytesPerSecond: 0 / 0 }), "bytesPerSecond", "NaN");
		expectError(() => configure({ maxBatchBytes: 100, burstBytes: 50 }), "burstBytes");
		expectError(() => configure({ maxDepth: 1001 }), "maxDepth", "1000");
		expectError(() => configure({ maxBytes: 1 } as never), "maxBytes");
		expectError(() => client.Bytelane.configure({}), "configure belongs to the server");
		expectError(() => client.Bytelane.onViolation(() => {}), "onViolation belongs to the server");
		settle();
		expect(() => onClient.send("x".rep(1000))).never.to.throw();
	});

	it("tells clients of a change, so that they raise rather than lose a message", () => {
		const { server, onServer, onClient, settle } = packetGame((B) => ({ value: B.auto }));
		const heard = record(onServer);
		expectError(() => onClient.send("x".rep(2 ** 20)), "Net.It", "maxBatchBytes");
		server.Bytelane.configure({ maxBatchBytes: math.huge, maxDepth: 2 });
		settle();
		expectError(() => onClient.send([[[1]]]), "Net.It");
		onClient.send([["x".rep(2 ** 21)]]);
		settle();
		expect(heard.size()).to.equal(1);
	});

	it("takes the batch size from MAX_BUFFER_SIZE, without slowing the client", () => {
		const base = createGame(1);
		base.server.find("ReplicatedStorage.Bytelane").SetAttribute("MAX_BUFFER_SIZE", 1024);
		const { onServer, onClient, client, settle } = withMember(base, (B) => B.definePacket({ value: B.string }));
		const [heard, violations] = [record(onServer), recordViolations(base)];
		expectError(() => onClient.send("x".rep(1024)), "Net.It", "maxBatchBytes");
		for (const _ of countTo(100)) onClient.send("x".rep(900));
		remotesOf(client).reliable.FireServer(buffer.create(1025));
		settle();
		expectEqual([heard.size(), violations.map(({ kind }) => kind)], [100, ["batchSize"]]);
	});
};
