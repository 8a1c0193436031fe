/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { bytesOf, hex } from "../codec/checks";
import { expectEqual } from "../support/expectEqual";

const V1 = B.struct({ coins: B.uint16, hat: B.string });
const V2 = B.struct({ gold: B.varuint, pets: B.array(B.string) });

// Layout version 1. Players' saves hold these bytes, so they never change.
const FIRST = { digits: "010104d010222c01034361704df60f19", text: "AQEE0BAiLAEDQ2FwTfYPGQ==" };
const SECOND = { digits: "010222780f88808080808020010352657869bdae5c", text: "AQIieA+IgICAgIAgAQNSZXhpva5c" };

export = () => {
	const first = B.defineFormat([{ value: V1 }]);
	const second = B.defineFormat([{ value: V1 }, { value: V2, migrate: (old) => ({ gold: old.coins, pets: [] }) }]);
	const [oldValue, newValue] = [
		{ coins: 300, hat: "Cap" },
		{ gold: 2 ** 40, pets: ["Rex"] },
	];

	it("writes the recorded saves", () => {
		expectEqual({ digits: hex(first.save(oldValue)), text: first.saveString(oldValue) }, FIRST);
		expectEqual({ digits: hex(second.save(newValue)), text: second.saveString(newValue) }, SECOND);
	});

	it("opens the recorded saves", () => {
		for (const save of [bytesOf(FIRST.digits), FIRST.text]) {
			expectEqual(first.load(save), oldValue);
			expectEqual(second.load(save), { gold: 300, pets: [] });
		}
		for (const save of [bytesOf(SECOND.digits), SECOND.text]) expectEqual(second.load(save), newValue);
	});
};
