/// <reference types="@rbxts/testez/globals" />
import { runtimeCodecOf } from "../../src/codec/codecSource";
import { checkRunLimit, checkRunsAgainstSingles } from "./readRunChecks";

export = () => {
	it("reads and refuses just what reading one by one does", () => checkRunsAgainstSingles(runtimeCodecOf));
	it("stops at more values than it may build", () => checkRunLimit(runtimeCodecOf));
};
