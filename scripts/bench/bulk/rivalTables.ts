import { COMPILED, isPeer, MODES, RUNTIME } from "../contestants";
import { ratio, type Table } from "../Table";
import { contestantsOf, meanSpeed, speed, type Group, type Heat } from "./results";

const SENDING = 0;

/** Each workload's title, with its heat for each mode. */
function byWorkload(heats: Heat[]): [title: string, heats: (Heat | undefined)[]][] {
	return [...new Set(heats.map(({ workload }) => workload.title))].map((title) => [
		title,
		MODES.map((mode) => heats.find((heat) => heat.mode === mode && heat.workload.title === title)),
	]);
}

function inModes(speeds: (number | undefined)[]): string {
	return speeds.map(ratio).join(" / ");
}

/** Bytelane's speed against each peer's: for each workload, and then in the mean of each group. */
export function againstTable(heats: Heat[], groups: Group[]): Table {
	const everyone = contestantsOf(heats);
	const peers = everyone.filter(isPeer);
	const own = [RUNTIME, COMPILED].filter((contestant) => peers.length > 0 && everyone.includes(contestant));
	const ran = groups.filter(({ names }) =>
		names.every((name) => heats.some(({ workload }) => workload.name === name)),
	);
	const rows = own.flatMap((contestant) => [
		...byWorkload(heats).map(([title, modes]) => [
			contestant,
			title,
			...peers.map((peer) => inModes(modes.map((heat) => speed(heat, contestant, peer)))),
		]),
		...ran.flatMap((group) =>
			[undefined, SENDING].map((stage) => [
				contestant,
				`Mean: ${group.title.toLowerCase()}${stage === SENDING ? ", sending alone" : ""}`,
				...peers.map((peer) =>
					inModes(MODES.map((mode) => meanSpeed(heats, group, mode, contestant, peer, stage))),
				),
			]),
		),
	]);
	return { header: ["Speed of", "Workload", ...peers], rows, textColumns: 2 };
}

/** Every workload in which a peer sends or receives faster than Bytelane in either mode. */
export function slowerTable(heats: Heat[]): Table {
	const rows = contestantsOf(heats)
		.filter(isPeer)
		.flatMap((peer) =>
			byWorkload(heats).flatMap(([title, modes]) => {
				const speeds = [0, 1, undefined].map((stage) => modes.map((heat) => speed(heat, RUNTIME, peer, stage)));
				const isSlower = speeds.flat().some((value) => value !== undefined && value < 1);
				return isSlower ? [[peer, title, ...speeds.map(inModes)]] : [];
			}),
		);
	return { header: ["Against", "Workload", "Send", "Receive", "Both"], rows, textColumns: 2 };
}
