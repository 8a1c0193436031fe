import { type Count, createTraffic, currentSide, type Traffic } from "../transport";
import type { Account } from "./Account";
import { type Advice, adviseOnFields, isWorthGiving } from "./advice/advise";
import { FROM_CLIENTS, NOT_SAMPLED, ROOT } from "./fields/paths";
import { shareOut } from "./fields/shareOut";
import type { RemoteObserver } from "./remotes/RemoteObserver";

export interface Field {
	readonly path: string;
	bytes: number;
	readonly advice: Advice[];
}

export interface Member {
	readonly name: string;
	/** What `stats` has gained during the profile. */
	readonly traffic: Traffic;
	/** The largest first, once the members are ranked. */
	readonly fields: Field[];
	/** Whether the fields were scaled up from some of the messages. */
	isEstimate: boolean;
	/** For a wrapped remote without types. */
	remote?: RemoteObserver;
}

/** The traffic of a member that one account tells of. */
interface Share {
	readonly name: string;
	readonly writesOwnBytes: boolean;
	readonly gained: Traffic;
	account?: Account;
}

export const bytesOf = ({ bytesIn, bytesOut }: Traffic): number => bytesIn + bytesOut;

function fieldAt({ fields }: Member, path: string): Field {
	let field = fields.find((other) => other.path === path);
	if (field === undefined) {
		field = { path, bytes: 0, advice: [] };
		fields.push(field);
	}
	return field;
}

/** Splits a channel's or topic's bytes as its sample was split. Gives the advice on its fields. */
function addFields(member: Member, bytes: number, account: Account | undefined): Advice[] {
	const weights = new Map<string, number>();
	let sampledBits = 0;
	const add = (path: string, bits: number): void => {
		if (bits > 0) weights.set(path, (weights.get(path) ?? 0) + bits);
		sampledBits += bits;
	};
	for (const { path, bits } of account?.spots.all ?? []) add(path, bits);
	account?.otherBits.forEach((bits, path) => add(path, bits));
	if (sampledBits === 0) {
		fieldAt(member, NOT_SAMPLED).bytes += bytes;
		return [];
	}
	for (const [path, share] of shareOut(bytes, weights)) fieldAt(member, path).bytes += share;
	member.isEstimate ||= account!.isPartial;
	if (account!.remote !== undefined) return [];
	return adviseOnFields(account!.spots.all, account!.messages, bytes / sampledBits);
}

function addShare(member: Member, { writesOwnBytes, gained, account }: Share): Advice[] {
	const [fromServer, fromClients] =
		currentSide() === "client" ? [gained.bytesIn, gained.bytesOut] : [gained.bytesOut, gained.bytesIn];
	let bytes = fromServer + fromClients;
	if (writesOwnBytes && fromClients !== 0) {
		fieldAt(member, FROM_CLIENTS).bytes += fromClients;
		bytes = fromServer;
	}
	if (bytes === 0) return [];
	const advice = addFields(member, bytes, account);
	const asProperty = account?.repeats.advise(ROOT, fromServer);
	if (asProperty !== undefined) advice.push(asProperty);
	return advice;
}

/** A query has a share for each of its channels. Those of a set of entities carry the same fields, and have one. */
function sharesBetween(
	before: ReadonlyMap<Traffic, Count>,
	after: ReadonlyMap<Traffic, Count>,
	accounts: ReadonlyMap<Traffic, Account>,
): Share[] {
	const shares = new Map<Traffic | string, Share>();
	for (const [source, { name, traffic, channel }] of after) {
		const writesOwnBytes = channel !== undefined && channel.schema === undefined;
		const key = writesOwnBytes ? name : source;
		const share: Share = shares.get(key) ?? { name, writesOwnBytes, gained: createTraffic() };
		shares.set(key, share);
		share.account ??= accounts.get(source);
		const earlier = before.get(source)?.traffic;
		for (const [counter] of pairs(share.gained))
			share.gained[counter] += traffic[counter] - (earlier?.[counter] ?? 0);
	}
	return [...shares].map(([, share]) => share);
}

/** The members that had traffic between two counts, the largest first. */
export function rankMembers(
	before: ReadonlyMap<Traffic, Count>,
	after: ReadonlyMap<Traffic, Count>,
	accounts: ReadonlyMap<Traffic, Account>,
	seconds: number,
): Member[] {
	const members = new Map<string, Member>();
	const candidates = new Array<[Member, Advice]>();
	for (const share of sharesBetween(before, after, accounts)) {
		const { name, gained } = share;
		if (gained.messagesIn === 0 && gained.messagesOut === 0 && bytesOf(gained) === 0) continue;
		const member = members.get(name) ?? { name, traffic: createTraffic(), fields: [], isEstimate: false };
		members.set(name, member);
		member.remote ??= share.account?.remote;
		for (const [counter] of pairs(gained)) member.traffic[counter] += gained[counter];
		for (const advice of addShare(member, share)) candidates.push([member, advice]);
	}
	for (const [member, advice] of candidates) {
		if (isWorthGiving(advice, bytesOf(member.traffic), seconds)) fieldAt(member, advice.path).advice.push(advice);
	}

	const ranked = [...members].map(([, member]) => member);
	for (const { fields } of ranked) {
		fields.sort((first, second) =>
			first.bytes === second.bytes ? first.path < second.path : first.bytes > second.bytes,
		);
	}
	return ranked.sort((first, second) => {
		const lead = bytesOf(first.traffic) - bytesOf(second.traffic);
		return lead === 0 ? first.name < second.name : lead > 0;
	});
}
