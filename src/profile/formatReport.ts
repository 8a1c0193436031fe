import { currentSide } from "../transport";
import type { Advice } from "./advice/advise";
import { ROOT } from "./fields/paths";
import { bytesOf, type Member } from "./rankMembers";
import { formatCount, formatPercent, formatRate } from "./wording";

const MOST_MEMBERS = 20;
const MOST_FIELDS = 8;
const MOST_ADVICE = 15;

/** A line of the table. Its figures come first, so that it stays readable in a font whose letters differ in width. */
type Line = (bytes: number, label: string) => string;

function memberLines(member: Member, seconds: number, line: Line): string[] {
	const { name, traffic, fields } = member;
	const bytes = bytesOf(traffic);
	const notes = new Array<string>();
	if (traffic.messagesOut > 0) notes.push(`${formatRate(traffic.messagesOut / seconds)} sent`);
	if (traffic.messagesIn > 0) notes.push(`${formatRate(traffic.messagesIn / seconds)} received`);
	const sampled = member.isEstimate ? "; fields from a sample" : "";
	const lines = [line(bytes, `${name}  (${notes.join(" and ")} a second${sampled})`)];
	const shown = fields.filter((field) => field.bytes > 0);
	if (shown.size() === 1 && shown[0].path === ROOT) return lines;
	let rest = bytes;
	for (const index of $range(0, math.min(shown.size(), MOST_FIELDS) - 1)) {
		const field = shown[index];
		lines.push(line(field.bytes, `    ${field.path}`));
		rest -= field.bytes;
	}
	if (shown.size() > MOST_FIELDS) lines.push(line(rest, `    and ${shown.size() - MOST_FIELDS} more`));
	return lines;
}

function adviceLines(members: readonly Member[], seconds: number): string[] {
	const all = new Array<[string, Advice]>();
	for (const { name, fields } of members)
		for (const { advice } of fields) for (const one of advice) all.push([name, one]);
	if (all.isEmpty()) return ["No advice: nothing that was seen often enough would be much smaller as another type."];
	all.sort(([, first], [, second]) => first.saving > second.saving);
	const lines = [
		"Advice, the largest saving first. A narrower type refuses other values, so leave room for those to come.",
	];
	for (const index of $range(0, math.min(all.size(), MOST_ADVICE) - 1)) {
		const [name, { path, saving, sentences }] = all[index];
		lines.push("", `${name} ${path}: ${formatRate(saving / seconds)} bytes a second less`);
		for (const sentence of sentences) lines.push(`    ${sentence}`);
	}
	if (all.size() > MOST_ADVICE)
		lines.push(
			"",
			`Smaller savings: ${all.size() - MOST_ADVICE} more, in the report's members[name].fields[path].advice.`,
		);
	return lines;
}

function typesLines(members: readonly Member[]): string[] {
	const lines = members.mapFiltered(({ name, remote }) => {
		const types = remote?.spellTypes();
		if (types === undefined) return undefined;
		const calls = remote!.toServer.count + remote!.toClient.count;
		return `\n-- ${name}, from ${formatCount(calls)} message${calls === 1 ? "" : "s"}\n${types}`;
	});
	const title =
		"Types for wrapRemote. They fit only what was seen, and a struct leaves out keys that it does not name.";
	return lines.isEmpty() ? [] : ["", title, ...lines];
}

/** The ranked members, their fields and the advice, as text for Studio's output. */
export function formatReport(members: readonly Member[], elapsed: number): string {
	const place = currentSide() === "edit" ? "in edit mode" : `on the ${currentSide()}`;
	const title = `Bytelane traffic ${place} in ${"%.1f".format(elapsed)} s`;
	if (members.isEmpty()) return `${title}: none.`;
	// A profile lasts for at least the frame that it ran in.
	const seconds = math.max(elapsed, 1 / 60);
	let [sent, received] = [0, 0];
	for (const { traffic } of members) [sent, received] = [sent + traffic.bytesOut, received + traffic.bytesIn];
	const total = sent + received;
	const row = (rate: string, share: string, label: string): string => "%11s %6s  %s".format(rate, share, label);
	const line: Line = (bytes, label) => row(formatRate(bytes / seconds), formatPercent(bytes, total), label);

	const lines = [
		`${title}: ${formatRate(sent / seconds)} bytes a second sent, ${formatRate(received / seconds)} received.`,
		"",
		row("Bytes/s", "Share", "Member (messages), and its fields"),
	];
	let rest = total;
	for (const index of $range(0, math.min(members.size(), MOST_MEMBERS) - 1)) {
		for (const text of memberLines(members[index], seconds, line)) lines.push(text);
		rest -= bytesOf(members[index].traffic);
	}
	if (members.size() > MOST_MEMBERS) lines.push(line(rest, `and ${members.size() - MOST_MEMBERS} more members`));
	return [...lines, "", ...adviceLines(members, seconds), ...typesLines(members)].join("\n");
}
