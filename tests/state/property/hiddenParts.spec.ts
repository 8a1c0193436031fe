/// <reference types="@rbxts/testez/globals" />
import { countTo } from "../../support/networkGames";
import { checkHiddenParts } from "./checkHiddenParts";

export = () => {
	for (const seed of countTo(6)) {
		it(`gives each client just what it may see, and no hidden string or Instance, seed ${seed}`, () => {
			expect(checkHiddenParts(seed) > 30).to.equal(true);
		});
	}
};
