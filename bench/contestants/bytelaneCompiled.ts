import Bytelane from "../../src";
import { setUpBytelane } from "./bytelane";
import { namespaceContestant } from "./namespaceContestant";

const { compile, useCompiled } = Bytelane as unknown as {
	compile: () => string;
	useCompiled: (codecs: unknown) => void;
};

export const contestant = namespaceContestant((side) => ({
	...setUpBytelane(side),
	onDefined: () => useCompiled(side.requireSource(compile())),
}));
