import type { DataType } from "../../../src/codec/schema/Schema";
import type { Bytelane } from "../../support/createGame";
import type { SeededRandom } from "../../support/seededRandom";

// A value with hidden parts in every kind of place, and a plain statement of what each player may see of it. Rules go by
// a player's team, so that late joiners have one too.

interface Card {
	team: number;
	text: string;
	spot?: Instance;
}

interface Party {
	teams: Set<number>;
	chat: string[];
	base?: Instance;
	plan: Card;
	audit: string[];
}

export interface Room {
	coins: number;
	receipts: Set<string>;
	parties: Map<string, Party>;
	log: { text: string; card: Card }[];
	doors: Map<Instance, string>;
	job: { kind: "idle" } | { kind: "spy"; text: string; card: Card };
	bag: { items: { text: string }[] };
}

export const TEAMS = 3;
export const teamOf = (player: Player) => player.UserId % TEAMS;

/** `keyholders` lies outside the value: the teams that see the doors. */
export function typeOfRoom(B: Bytelane, keyholders: ReadonlySet<number>): DataType<Room> {
	const card = B.visibleTo(
		B.struct({ team: B.uint8, text: B.string, spot: B.inst }),
		(player, { team }) => team === teamOf(player),
	);
	const party = B.struct({
		teams: B.set(B.uint8),
		chat: B.array(B.string),
		base: B.inst,
		plan: card,
		audit: B.serverOnly(B.array(B.string)),
	});
	return B.struct({
		coins: B.uint32,
		receipts: B.serverOnly(B.set(B.string)),
		parties: B.map(
			B.string,
			B.visibleTo(party, (player, { teams }) => teams.has(teamOf(player))),
		),
		log: B.array(B.struct({ text: B.string, card })),
		doors: B.map(
			B.inst,
			B.visibleTo(B.string, (player) => keyholders.has(teamOf(player))),
		),
		job: B.union("kind", { idle: B.struct({}), spy: B.struct({ text: B.string, card }) }),
		bag: B.auto as DataType<Room["bag"]>,
	});
}

export function visibleOf(room: Room, player: Player, keyholders: ReadonlySet<number>): unknown {
	const team = teamOf(player);
	const ifOwn = (card: Card) => (card.team === team ? card : undefined);
	const parties = [...room.parties].filter(([, { teams }]) => teams.has(team));
	return {
		coins: room.coins,
		parties: new Map(
			parties.map(([key, { teams, chat, base, plan }]) => [key, { teams, chat, base, plan: ifOwn(plan) }]),
		),
		log: room.log.map(({ text, card }) => ({ text, card: ifOwn(card) })),
		doors: keyholders.has(team) ? room.doors : {},
		job: room.job.kind === "spy" ? { kind: "spy", text: room.job.text, card: ifOwn(room.job.card) } : room.job,
		bag: room.bag,
	};
}

export function emptyRoom(): Room {
	return {
		coins: 0,
		receipts: new Set(),
		parties: new Map(),
		log: [],
		doors: new Map(),
		job: { kind: "idle" },
		bag: { items: [] },
	};
}

/** One part to set to a value, or one list to put such an item in or to take one out of. */
export interface Edit {
	readonly keys: defined[];
	readonly value: unknown;
	readonly isList?: boolean;
}

/** A change that fits a room. Each string and Instance in it is new, so that finding one shows where it came from. */
export function randomEdit(room: Room, random: SeededRandom, text: () => string, folder: () => Instance): Edit {
	const team = () => random.integer(0, TEAMS - 1);
	const card = (): Card => ({ team: team(), text: text(), spot: random.chance(0.15) ? folder() : undefined });
	const party = (): Party => ({ teams: new Set([team(), team()]), chat: [text()], plan: card(), audit: [text()] });
	const set = (keys: defined[], make: () => unknown) => (): Edit => ({ keys, value: make() });
	const list = (keys: defined[], make: () => unknown) => (): Edit => ({ keys, value: make(), isList: true });
	const inCard = (keys: defined[]) => [set(keys, card), set([...keys, "team"], team), set([...keys, "text"], text)];
	const keysOf = (entries: ReadonlyMap<defined, unknown>) => [...entries].map(([key]) => key);

	const edits = [
		set(["coins"], () => random.integer(0, 3)),
		set(["receipts", text()], () => true),
		set(["parties", text()], party),
		set(["parties", text()], party),
		list(["log"], () => ({ text: text(), card: card() })),
		list(["log"], () => ({ text: text(), card: card() })),
		list(["bag", "items"], () => ({ text: text() })),
		list(["bag", "items"], () => ({ text: text() })),
		set(["job"], () => (random.chance(0.3) ? { kind: "idle" } : { kind: "spy", text: text(), card: card() })),
		() => ({ keys: ["doors", folder()], value: text() }),
	];
	const add = (more: (() => Edit)[]) => more.forEach((edit) => edits.push(edit));
	if (!room.parties.isEmpty()) {
		const at = ["parties", random.pick(keysOf(room.parties))];
		add([
			set(at, () => (random.chance() ? party() : undefined)),
			set([...at, "base"], folder),
			...inCard([...at, "plan"]),
		]);
		add([list([...at, "chat"], text), list([...at, "audit"], text)]);
		add([true, false].map((isIn) => set([...at, "teams", team()], () => (isIn ? true : undefined))));
	}
	if (!room.log.isEmpty()) add(inCard(["log", random.integer(1, room.log.size()), "card"]));
	if (!room.bag.items.isEmpty()) add([set(["bag", "items", random.integer(1, room.bag.items.size()), "text"], text)]);
	if (!room.doors.isEmpty())
		add([set(["doors", random.pick(keysOf(room.doors))], () => (random.chance() ? text() : undefined))]);
	if (room.job.kind === "spy") add(inCard(["job", "card"]));
	return random.pick(edits)();
}
