/// <reference types="@rbxts/testez/globals" />
import { playHostileClient } from "./playHostileClient";

export = () => {
	it("gives nothing hidden to a client that forges its messages, and serves the others", () => {
		for (const seed of $range(1, 12)) playHostileClient(seed);
	});
};
