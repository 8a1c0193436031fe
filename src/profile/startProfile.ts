import { createBucket } from "../scheduling/tokenBucket";
import { type Channel, countsBySource, type Traffic } from "../transport";
import { watchTraffic } from "../transport/inspect";
import { Account } from "./Account";
import { ROOT } from "./fields/paths";
import { formatReport } from "./formatReport";
import { type Member, rankMembers } from "./rankMembers";
import { RemoteObserver } from "./remotes/RemoteObserver";
import { untypedArguments } from "./remotes/untypedArguments";
import { Sampler } from "./Sampler";
import type { MemberReport, ProfileReport } from "./types";

const ROOT_PATHS = { request: "request", reply: "response" };

function reportOn({ traffic, fields, remote }: Member): MemberReport {
	return {
		messages: traffic.messagesIn + traffic.messagesOut,
		bytes: traffic.bytesIn + traffic.bytesOut,
		types: remote?.spellTypes(),
		fields: new Map(
			fields.map(({ path, bytes, advice }) => {
				const text = advice.isEmpty()
					? undefined
					: advice.map(({ sentences }) => sentences.join(" ")).join(" ");
				return [path, { bytes, advice: text }];
			}),
		),
	};
}

/** Starts to note where this side's bytes go. Returns a function that stops it and gives the report. */
export function startProfile(): () => ProfileReport {
	const startedAt = os.clock();
	const before = countsBySource();
	const accounts = new Map<Traffic, Account>();
	// A generator of its own, as a game may have seeded `math.random`.
	const [allowance, random] = [createBucket(), new Random(1)];

	// By name, as a remote has several channels.
	const remotes = new Map<string, RemoteObserver>();
	const remoteOf = ({ name, schema }: Channel): RemoteObserver | undefined => {
		if (!untypedArguments.has(schema!)) return undefined;
		if (!remotes.has(name)) remotes.set(name, new RemoteObserver());
		return remotes.get(name);
	};
	const accountOf = (source: Traffic, channel?: Channel): Account => {
		let account = accounts.get(source);
		if (account === undefined) {
			const rootPath = channel?.role !== undefined ? ROOT_PATHS[channel.role] : ROOT;
			account = new Account(new Sampler(allowance, random), rootPath, channel && remoteOf(channel));
			accounts.set(source, account);
		}
		return account;
	};
	const stopWatching = watchTraffic({
		seeEntry: (channel, entry, copies, receiver) =>
			accountOf(channel, channel).seeEntry(channel, entry, copies, receiver),
		seeMessage: (source, size, copies, explain) => accountOf(source).seeMessage(size, copies, explain),
	});

	let report: ProfileReport | undefined;
	return () => {
		if (report !== undefined) return report;
		stopWatching();
		const seconds = os.clock() - startedAt;
		const members = rankMembers(before, countsBySource(), accounts, seconds);
		report = {
			text: formatReport(members, seconds),
			members: new Map(members.map((member) => [member.name, reportOn(member)])),
		};
		accounts.clear();
		remotes.clear();
		return report;
	};
}
