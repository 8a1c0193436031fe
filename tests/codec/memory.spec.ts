/// <reference types="@rbxts/testez/globals" />
import { checkEstimates, checkFixedValues, checkLongColumns, checkMegabytes } from "./memoryChecks";
import { runtimePath } from "./properties/codecPaths";

export = () => {
	it("builds no more than it estimates, for any type", () => checkEstimates(runtimePath, 1, 200));
	it("counts the temporary lists of long columns", () => checkLongColumns(runtimePath));
	it("fits a megabyte of small rows in 43 MB, and refuses one of booleans unbuilt", () =>
		checkMegabytes(runtimePath));
	it("leaves a fixed-size value to its codec's own figure", () => checkFixedValues(runtimePath));
};
