import { readdirSync } from "node:fs";
import { URL } from "node:url";

const TRANSPORT = ["transport", "transport/server", "transport/client", "transport/inspect"];

/**
 * What each folder of src may import besides itself. A folder that is not listed may import nothing.
 * @type {Record<string, string[]>}
 */
const ARROWS = {
	spelling: ["codec"],
	compiler: ["codec"],
	storage: ["codec"],
	transport: ["loading", "scheduling", "codec"],
	messaging: [...TRANSPORT, "loading", "scheduling", "codec"],
	state: ["messaging", ...TRANSPORT, "loading", "scheduling", "codec"],
	topics: ["storage", "transport", "scheduling", "codec"],
	profile: [...TRANSPORT, "scheduling", "codec"],
	compat: [
		"state",
		"topics",
		"profile",
		"messaging",
		"storage",
		"compiler",
		"spelling",
		...TRANSPORT,
		"loading",
		"scheduling",
		"codec",
	],
};

/** Deeper than any file lies in its folder. */
const DEPTHS = [1, 2, 3, 4, 5];

/** @type {(files: string[], regex: string, message: string) => import("eslint").Linter.Config} */
const refuse = (files, regex, message) => ({
	files,
	rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message, caseSensitive: true }] }] },
});

/**
 * A pattern for a target's modules: any in a folder, but of the transport only an entry.
 * @param {string} target
 */
const patternOf = (target) => (TRANSPORT.includes(target) ? `${target}(/index)?$` : `${target}(/|$)`);

/**
 * An import leaves its folder by as many `..` as its file lies deep, so each depth has a rule of its own.
 * @param {string} folder
 */
function arrowsFrom(folder) {
	const targets = ARROWS[folder] ?? [];
	const allowed = [`${folder}(/|$)`, ...targets.map(patternOf)].join("|");
	const message = `src/${folder} may import only ${["itself", ...targets].join(", ")}. See docs/architecture.md.`;
	return DEPTHS.map((depth) =>
		refuse(
			[`src/${folder}/${"*/".repeat(depth - 1)}*.ts`],
			`^(\\.\\./){${depth - 1}}\\.\\.($|/(?!${allowed}))`,
			message,
		),
	);
}

const folders = readdirSync(new URL("../../src", import.meta.url), { withFileTypes: true })
	.filter((entry) => entry.isDirectory())
	.map((entry) => entry.name);

/** ESLint's settings for who may import whom. Specs are free to reach inside what they test. */
export const importRules = [
	refuse(
		["src/*.ts", "{testing,bench,examples}/**/*.ts"],
		`(^\\./|/src/)(?!${TRANSPORT.map(patternOf).join("|")})transport/`,
		`Outside the transport, import only ${TRANSPORT.join(", ")}.`,
	),
	...[...new Set([...folders, ...Object.keys(ARROWS)])].flatMap(arrowsFrom),
];
