import assert from "node:assert/strict";
import { it } from "node:test";
import { buildTestPlace } from "../build/buildTestPlace";
import { play } from "./support/play";

it("the Studio test place passes its specs and then its live check", () => {
	const output = play(buildTestPlace(), "Bytelane test place:").server.join("\n");
	assert.match(output, /^[1-9]\d* passed, 0 failed\nLive check: [1-9]\d* passed, 0 failed\n.*: PASSED$/m);
});
