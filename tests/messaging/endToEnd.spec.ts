/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";

export = () => {
	it("carries a packet each way, a query of each kind and a property", () => {
		const { world, server, clients, define, settle } = createGame(2);
		const shop = define((B) =>
			B.defineNamespace("Shop", () => ({
				packets: { Notify: B.definePacket({ value: B.struct({ message: B.string, urgent: B.bool }) }) },
				queries: {
					Buy: B.defineQuery({ request: B.uint16, response: B.bool }),
					Price: B.defineQuery({ request: B.uint16, response: B.float32, batched: false }),
				},
				properties: {
					Stock: B.defineProperty({ value: B.map(B.string, B.uint32), default: new Map([["axe", 1]]) }),
				},
			})),
		);
		const heard = new Array<string>();
		server.run(() => {
			shop.server.packets.Notify.listen((data, player) => {
				heard.push(`${player === clients[0].player} ${data.message}`);
				shop.server.packets.Notify.sendToAll({ message: "thanks", urgent: true });
			});
			shop.server.queries.Buy.listen((item) => item === 7);
			shop.server.queries.Price.listen((item) => item / 2);
			shop.server.properties.Stock.set(
				new Map([
					["axe", 1],
					["bow", 3],
				]),
			);
		});
		shop.clients[1].packets.Notify.listen((data) => heard.push(`${data.urgent} ${data.message}`));
		clients[0].run(() => shop.clients[0].packets.Notify.send({ message: "hello", urgent: false }));
		settle();

		expectEqual(heard, ["true hello", "true thanks"]);
		expectEqual(
			clients[0].run(() => [7, 8].map((item) => shop.clients[0].queries.Buy.invoke(item))),
			[true, false],
		);
		expectEqual(
			clients[0].run(() => shop.clients[0].queries.Price.invoke(5)),
			2.5,
		);
		expectEqual(shop.clients[1].properties.Stock.get(), { axe: 1, bow: 3 });
		expectEqual(world.errors, []);
	});
};
