/// <reference types="@rbxts/testez/globals" />
import Bytelane from "../../../src";
import { KINDS } from "../../../src/codec/schema/kinds";
import { schemasIn } from "../../../src/codec/schema/walk";
import { randomSchema } from "../../support/randomSchema";
import { schemaOf } from "../../support/schemaOf";
import { seededRandom } from "../../support/seededRandom";
import { columnPath, runtimePath } from "./codecPaths";
import { checkProperty, PROPERTIES } from "./properties";

const SEEDS = 300;

export = () => {
	for (const property of PROPERTIES) {
		it(property.name, () => {
			for (const seed of $range(1, SEEDS)) checkProperty(property, [runtimePath, columnPath], seed);
		});
	}

	it("draws every kind of type from these seeds", () => {
		const missing = new Set(["literal", "enumeration", "enumItem", "optional", "oneOf", "lazy", "bounded"]);
		for (const kind of ["transform", "auto", "unknown"]) missing.add(kind);
		for (const [kind] of pairs(KINDS)) missing.add(kind);
		for (const seed of $range(1, SEEDS)) {
			for (const { kind } of schemasIn(schemaOf(randomSchema(Bytelane, seededRandom(seed)))))
				missing.delete(kind);
		}
		expect([...missing].join()).to.equal("");
	});
};
