// What both sides know of the transport. Each side's own half is in `server/index.ts` and `client/index.ts`.
export {
	type Channel,
	createByteChannel,
	createChannel,
	createTraffic,
	DROP,
	type KeptMessage,
	type Leniency,
	type RateLimit,
	type Receiver,
	type Reliability,
	setCodec,
	type Traffic,
} from "./Channel";
export {
	clientHalf,
	configure,
	type Count,
	countInStats,
	countsBySource,
	flush,
	onViolation,
	openChannel,
	ownHalf,
	serverHalf,
	stats,
} from "./controls";
export { limits } from "./limits";
export { type Manifest, memberName } from "./manifest";
export { type Allowance, createAllowance, KEPT_BOUND, mayKeep, nextOrder, shareUsed } from "./receiving/keeping";
export { catchUp, currentHeading, interject, runToEnd } from "./receiving/receiveSlowly";
export { encodedBytes, referenceBytes } from "./references";
export { belongsTo, currentSide, isPlayer, type Side } from "./side";
export { attributeBytes, type BitsAs, isProfiling, type Part, type Tally } from "./watching";
export { type Entry, ENVELOPE_BYTES, FIRST_CHANNEL_ID, LARGEST_UNRELIABLE_MESSAGE, wholeEntry } from "./wire";
