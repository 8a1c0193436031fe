/// <reference types="@rbxts/testez/globals" />
import { runtimePath } from "../codec/properties/codecPaths";
import { checkProperty, PROPERTIES } from "../codec/properties/properties";
import { compiledPath } from "./compiledPath";

export = () => {
	for (const property of PROPERTIES) {
		it(`${property.name}, compiled as at run time`, () => {
			for (const seed of $range(1001, 1150)) checkProperty(property, [runtimePath, compiledPath], seed);
		});
	}
};
