import type { DataStoreConditions } from "./dataStores/types";
import type { MessagingConditions } from "./messaging/types";
import type { NetworkConditions, ShutdownOptions, WorldOptions } from "./types";

// Luau callers have no compiler to catch a misspelt option, which would otherwise test the wrong thing in silence.

/** A setting's Luau types, the strings that it may be, or the largest number. */
type Rule =
	| { readonly types: ReadonlyArray<string> }
	| { readonly choices: ReadonlyArray<string> }
	| { readonly maximum: number };

const SECONDS: Rule = { maximum: math.huge };
const CHANCE: Rule = { maximum: 1 };

const OPTION_RULES: Record<keyof WorldOptions, Rule> = {
	place: { types: ["string", "userdata", "table"] },
	seed: { types: ["number"] },
	network: { types: ["table"] },
	messaging: { types: ["table"] },
	dataStores: { types: ["table"] },
	jobId: { types: ["string"] },
	signals: { choices: ["immediate", "deferred"] },
	mode: { choices: ["play", "edit", "teamEdit", "headless"] },
	studio: { types: ["boolean"] },
	studioAccess: { types: ["boolean"] },
	runScripts: { types: ["boolean"] },
	native: { choices: ["server", "marked", "all", "none"] },
	echo: { types: ["boolean"] },
	classes: { types: ["table"] },
	globals: { types: ["table"] },
};

const CONDITION_RULES: Record<keyof NetworkConditions, Rule> = {
	latency: SECONDS,
	jitter: SECONDS,
	loss: CHANCE,
	burstLoss: CHANCE,
	burstLength: SECONDS,
	clockError: SECONDS,
	loadTime: SECONDS,
	instanceDelay: SECONDS,
	attributeDelay: SECONDS,
	remoteDelay: SECONDS,
};

const MESSAGING_RULES: Record<keyof MessagingConditions, Rule> = {
	delay: SECONDS,
	jitter: SECONDS,
	loss: CHANCE,
	duplicates: CHANCE,
	failures: CHANCE,
	counting: { choices: ["deliveries", "publishes"] },
};

const DATA_STORE_RULES: Record<keyof DataStoreConditions, Rule> = {
	latency: SECONDS,
	jitter: SECONDS,
	failures: CHANCE,
	reruns: CHANCE,
	unsupported: { choices: ["raise", "nil"] },
};

const SHUTDOWN_RULES: Record<keyof ShutdownOptions, Rule> = {
	reason: {
		choices: ["Unknown", "RobloxMaintenance", "DeveloperShutdown", "DeveloperUpdate", "ServerEmpty", "OutOfMemory"],
	},
	playersLeave: { choices: ["before", "after"] },
};

function ruleFor(rules: Record<string, Rule>, kind: string, name: string): Rule {
	const rule = rules[name];
	if (rule !== undefined) return rule;
	const known = new Array<string>();
	for (const [knownName] of pairs(rules)) known.push(knownName);
	error(`Unknown ${kind.lower()} "${name}"; expected one of ${known.sort().join(", ")}`, 0);
}

function check<T extends object>(settings: T, rules: Record<string, Rule>, kind: string): T {
	for (const [name, value] of settings as Map<string, unknown>) {
		const rule = ruleFor(rules, kind, name);
		if ("maximum" in rule) {
			const valid = typeIs(value, "number") && value >= 0 && value <= rule.maximum;
			if (!valid) error(`${kind} "${name}" must be a number from 0 to ${rule.maximum}, got ${value}`, 0);
		} else {
			const [allowed, given] = "types" in rule ? [rule.types, type(value)] : [rule.choices, tostring(value)];
			if (!allowed.includes(given)) error(`${kind} "${name}" must be ${allowed.join(" or ")}, got ${given}`, 0);
		}
	}
	return settings;
}

export function checkOptions(options: WorldOptions): WorldOptions {
	if (!typeIs(options, "table")) error('Expected a table of options, such as { place = "game.rbxl" }', 0);
	return check(options, OPTION_RULES, "Option");
}

export function checkConditions(conditions: Partial<NetworkConditions>): Partial<NetworkConditions> {
	return check(conditions, CONDITION_RULES, "Network condition");
}

export function checkDataStoreConditions(conditions: Partial<DataStoreConditions>): Partial<DataStoreConditions> {
	return check(conditions, DATA_STORE_RULES, "Data store condition");
}

export function checkShutdown(options: ShutdownOptions): ShutdownOptions {
	return check(options, SHUTDOWN_RULES, "Shutdown option");
}

export function checkMessagingConditions(conditions: Partial<MessagingConditions>): Partial<MessagingConditions> {
	return check(conditions, MESSAGING_RULES, "Messaging condition");
}
