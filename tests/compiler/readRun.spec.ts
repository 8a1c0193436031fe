/// <reference types="@rbxts/testez/globals" />
import { compiledPath } from "./compiledPath";
import { checkRunLimit, checkRunsAgainstSingles } from "../codec/readRunChecks";

export = () => {
	it("reads and refuses just what reading one by one does", () => checkRunsAgainstSingles(compiledPath.codecOf));
	it("stops at more values than it may build", () => checkRunLimit(compiledPath.codecOf));
};
