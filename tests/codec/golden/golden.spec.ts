/// <reference types="@rbxts/testez/globals" />
import B from "../../../src";
import { signatureOf } from "../../../src/codec/schema/fingerprint";
import { schemasIn } from "../../../src/codec/schema/walk";
import { expectEqual } from "../../support/expectEqual";
import { schemaOf } from "../../support/schemaOf";
import { type AnyType, bytesOf, hex } from "../checks";
import { findLoss } from "../properties/findLoss";
import { GOLDEN_CASES } from "./cases";
import { RECORDED } from "./recorded";

function expectPinned(dataType: AnyType, value: unknown, digits: string): void {
	const [bytes, references] = B.encode(dataType, value);
	expectEqual(hex(bytes), digits);
	expectEqual(findLoss(schemaOf(dataType), value, B.decode(dataType, bytesOf(digits), references)), undefined);
}

export = () => {
	for (const [name, [dataType, values]] of pairs(GOLDEN_CASES)) {
		it(`${name} keeps its signature and its bytes, alone and as a column`, () => {
			const [signature, alone, column] = RECORDED[name];
			expect(signatureOf(schemaOf(dataType))).to.equal(signature);
			expectPinned(dataType, values[0], alone);
			expectPinned(B.array(dataType), values, column);
		});
	}

	it("has a case for every type that takes no arguments", () => {
		const pinned = new Set<unknown>();
		for (const [, [dataType]] of pairs(GOLDEN_CASES))
			for (const part of schemasIn(schemaOf(dataType))) pinned.add(part);
		for (const [name, member] of B as unknown as Map<string, unknown>) {
			if (typeIs(member, "table") && "kind" in member) assert(pinned.has(member), `${name} has no golden case`);
		}
	});
};
