export interface FieldReport {
	readonly bytes: number;
	/** A type that would take fewer bytes, the saving, and the sample that this rests on. */
	readonly advice?: string;
}

/** What one packet, query, property, set of entities or topic sent and received, both ways together. */
export interface MemberReport {
	readonly messages: number;
	readonly bytes: number;
	/** By path, such as `items[].name`. They add up to `bytes`. */
	readonly fields: Map<string, FieldReport>;
	/** For a wrapped remote: the `types` that fit what went each way that has none, as Luau. */
	readonly types?: string;
}

export interface ProfileReport {
	/** The ranking and the advice, ready to print. */
	readonly text: string;
	/** By name, such as `Shop.Buy`, for each member that had traffic. */
	readonly members: Map<string, MemberReport>;
}

/** One message of a remote call, as the PacketProfiler plugin wants it. */
export interface DescribedMessage {
	readonly Name: string;
	readonly Arguments: unknown[];
}
