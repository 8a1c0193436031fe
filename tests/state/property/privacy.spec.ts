/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { countTo, propertyGame } from "../../support/networkGames";
import { FIRST_ID } from "../../transport/rawClient";
import { Eavesdropper } from "./Eavesdropper";
import { checkPrivacy } from "./privacy";

export = () => {
	it("gives nobody the keys of another player's override once that is cleared", () => {
		const { world, onServer, clients, settle } = propertyGame(
			(B) => ({ value: B.map(B.player, B.string), default: new Map<Player, string>() }),
			3,
		);
		const [ada, ben, eve] = clients.map(({ player }) => player);
		onServer.set(new Map([[eve, "x".rep(200)]]));
		onServer.at(ben).setFor(ada, "secret");
		onServer.clearFor(ada);
		settle();
		const ear = new Eavesdropper(world, clients[2]);
		ear.pry(FIRST_ID, [ada, ben]);
		settle();
		expectEqual(ear.instances, new Set([eve]));
	});

	for (const seed of countTo(5)) {
		it(`sends a prying client no string or Instance that was only in others' values, seed ${seed}`, () => {
			expect(checkPrivacy(seed) > 20).to.equal(true);
		});
	}
};
