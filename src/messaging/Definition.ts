import type { LiveCodec } from "../codec/liveCodecs";
import { raise } from "../codec/raise";
import { expectOptions } from "../codec/schema/define";
import { show } from "../codec/show";
import { type Channel, type RateLimit, setCodec } from "../transport";

export type Section = "packets" | "queries" | "properties" | "entities";

/** A packet, query or property that has its name and ids. */
export interface Member {
	/** What the user calls. */
	readonly api: object;
	readonly channels: readonly Channel[];
	readonly codecs: readonly LiveCodec[];
	/** Called once its codecs and channels are in place. */
	readonly start?: () => void;
}

/** What `definePacket` and its like return. It does nothing until a namespace makes a member of it. */
export interface Definition {
	readonly section: Section;
	readonly idCount: number;
	/** All that the two sides must agree on. */
	readonly signature: () => string;
	readonly create: (name: string, firstId: number) => Member;
}

const definitionMetatable = {
	__index: (_: unknown, key: unknown) =>
		raise(`${key} is not ready: use the table that defineNamespace returns, not the one that was given to it.`),
};

export function asDefinition<Api>(definition: Definition): Api {
	return setmetatable(definition, definitionMetatable) as unknown as Api;
}

export function isDefinition(value: unknown): value is Definition {
	return typeIs(value, "table") && getmetatable(value) === definitionMetatable;
}

/** ByteNet Max's types ask for `callbackBehavior`, which it ignores, so games that were written for it have one. */
export function expectMessageOptions(options: unknown, known: readonly string[], place: string): void {
	const isLegacy = typeIs(options, "table") && "callbackBehavior" in options;
	expectOptions(options, isLegacy ? [...known, "callbackBehavior"] : known, place);
}

export function expectOneOf<T extends string>(value: unknown, choices: readonly T[], place: string): T {
	if (value === undefined || choices.includes(value as T)) return (value as T | undefined) ?? choices[0];
	raise(`${place} must be one of ${choices.map(show).join(", ")}, got ${show(value)}.`);
}

export function expectRateLimit(rateLimit: RateLimit | undefined, place: string): RateLimit | undefined {
	if (rateLimit === undefined) return undefined;
	expectOptions(rateLimit, ["perSecond", "burst"], `${place}: rateLimit`);
	const { perSecond, burst } = rateLimit;
	if (!typeIs(perSecond, "number") || !(perSecond > 0 && perSecond < math.huge)) {
		raise(`${place}: rateLimit.perSecond must be a number above 0, got ${show(perSecond)}.`);
	}
	if (!typeIs(burst, "number") || !(burst >= 1)) {
		raise(`${place}: rateLimit.burst must be a number of at least 1, got ${show(burst)}.`);
	}
	return { perSecond, burst };
}

/** Keeps a channel's codec current. */
export function channelCodecOf(channel: Channel): LiveCodec {
	return { name: channel.name, schema: channel.schema!, isMessage: true, use: (codec) => setCodec(channel, codec) };
}
