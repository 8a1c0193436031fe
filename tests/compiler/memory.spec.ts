/// <reference types="@rbxts/testez/globals" />
import { checkEstimates, checkFixedValues, checkLongColumns, checkMegabytes } from "../codec/memoryChecks";
import { compiledPath } from "./compiledPath";

export = () => {
	it("builds no more than it estimates, for any compiled type", () => checkEstimates(compiledPath, 1, 60));
	it("counts the temporary lists of long compiled columns", () => checkLongColumns(compiledPath));
	it("fits a megabyte of small compiled rows in 43 MB, and refuses one of booleans unbuilt", () =>
		checkMegabytes(compiledPath));
	it("leaves a fixed-size compiled value to its codec's own figure", () => checkFixedValues(compiledPath));
};
