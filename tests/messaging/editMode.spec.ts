/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";

export = () => {
	for (const mode of ["edit", "teamEdit"] as const) {
		it(`defines, listens and sends in ${mode} mode without yielding, throwing or making Instances`, () => {
			const { world, server } = createGame(0, { mode });
			const B = server.Bytelane;
			const before = server.game.GetDescendants().size();
			const seen = new Array<number>();
			const story = () => {
				const { Say, Ask, Coins } = B.defineNamespace("Story", () => ({
					Say: B.definePacket({ value: B.string }),
					Ask: B.defineQuery({ request: B.nothing, response: B.bool }),
					Coins: B.defineProperty({ value: B.uint8, default: 1 }),
				}));
				Say.listen(() => {});
				Say.send("a");
				Say.sendToAll("b");
				Ask.listen(() => true);
				Coins.observe((coins) => seen.push(coins));
				Coins.set(2);
				Coins.set(2);
				B.flush();
				return Ask.tryInvoke()[1];
			};
			// A story's modules are run again on each reload.
			for (const job of [server.spawn(story), server.spawn(story)]) {
				expectEqual(job, { done: true, result: "Story.Ask: there is no server to ask in edit mode" });
			}
			world.step(5);
			expectEqual(seen, [1, 2, 1, 2]);
			expect(server.game.GetDescendants().size()).to.equal(before);
			expectEqual(world.errors, []);
		});
	}
};
