import Bytelane from "../../src";
import { setUpBytelane } from "./bytelane";
import { namespaceContestant } from "./namespaceContestant";

export const contestant = namespaceContestant((side) => ({
	...setUpBytelane(side),
	compile: () =>
		Bytelane.useCompiled(side.requireSource(Bytelane.compile()) as Parameters<typeof Bytelane.useCompiled>[0]),
}));
