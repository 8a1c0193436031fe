//!native
//!optimize 2
import type Library from "../../src";
import { createInstance, type LeanInstance } from "../engine/createInstance";
import type { Host } from "../engine/Host";
import { Signal } from "../engine/Signal";
import { UNMETERED } from "../measure/Meter";
import { idOf, makeItems, typesOf } from "./items";
import type { PropertyJob } from "./job";
import { type Entrant, expectShown, Match } from "./Match";

// Each of these has an ordinary case and an awkward one, which should cost about the same.

const PETS = 1000;
const LIST_LENGTH = 10_000;

/** Reads and sets a field in each of a player's pets. */
export function leavingEntrant(host: Host, job: PropertyJob, moment: "in the game" | "leaving" | "gone"): Entrant {
	const match = new Match(host, job, 2, (B) => ({
		Pets: B.defineProperty({ value: typesOf(B, job.form).items, default: new Map() }),
	}));
	const { Pets } = match.onServer;
	const seat = match.world.players[1];
	const player = seat as unknown as Player;
	Pets.setFor(player, makeItems(PETS));
	if (moment !== "in the game") (seat.Parent as unknown as { PlayerRemoving: Signal }).PlayerRemoving.fire(player);
	if (moment === "gone") (seat as { Parent?: LeanInstance }).Parent = undefined;
	const ids = new Array<number>(PETS, 0).map((_, index) => idOf(index + 1));
	let turn = 0;
	const serve = () => {
		turn += 1;
		for (const id of ids) {
			const level = Pets.at(id, "level");
			level.setFor(player, level.getFor(player)! + 1);
		}
	};
	return {
		contestant: moment,
		size: PETS,
		world: match.world,
		frame(meter) {
			// Long enough for the value of a player who has gone to be put away.
			for (const _ of $range(1, 10)) match.play(UNMETERED, () => {});
			match.play(meter, serve);
		},
		verify() {
			expectShown(moment, turn + 1, Pets.at(ids[0], "level").getFor(player));
		},
	};
}

function remove(instance: unknown, value: unknown): unknown {
	if (!typeIs(value, "table")) return value === instance ? undefined : value;
	for (const [key, item] of value as Map<unknown, unknown>)
		(value as Map<unknown, unknown>).set(key, remove(instance, item));
	return value;
}

/** Sets a field in a long list, of whose first item the client may be unable to see the Instance. */
export function unseenEntrant(host: Host, job: PropertyJob, isUnseen: boolean): Entrant {
	const match = new Match(host, job, 1, (B) => ({
		List: B.defineProperty({
			value: B.array(B.struct({ model: B.instanceOf("Folder"), level: B.uint32 })),
			default: [],
		}),
	}));
	const { client, network } = match.world;
	(client.requireSource("return game") as { DescendantAdded: Signal }).DescendantAdded = new Signal();
	const [first, other] = [1, 2].map(() => createInstance("Folder", {}) as unknown as Folder);
	if (isUnseen)
		network.tap = (call) => ([call.second, call.third] = [remove(first, call.second), remove(first, call.third)]);
	const list = new Array<number>(LIST_LENGTH, 0).map((level, index) => ({
		level,
		model: index === 0 ? first : other,
	}));
	match.play(UNMETERED, () => match.onServer.List.set(list));
	let turn = 0;
	const serve = () => match.onServer.List.at(LIST_LENGTH, "level").set(++turn);
	return {
		contestant: isUnseen ? "one unseen" : "all seen",
		size: LIST_LENGTH,
		world: match.world,
		frame(meter) {
			match.play(meter, serve);
		},
		verify() {
			expectShown(
				"Unseen",
				turn,
				match.onClient.List.at(isUnseen ? LIST_LENGTH - 1 : LIST_LENGTH, "level").get(),
			);
		},
	};
}

/** Sets a whole value in which only the deepest leaf has changed. */
export function deepEntrant(host: Host, job: PropertyJob, depth: number): Entrant {
	type Node = { leaf: number; inner?: Node };
	const match = new Match(host, job, 1, (B) => {
		const node: Library.DataType<Node> = B.lazy(() => B.struct({ leaf: B.uint32, inner: B.optional(node) }));
		const value = job.form === "auto" ? (B.auto as Library.DataType<Node>) : node;
		return { Deep: B.defineProperty({ value, default: { leaf: 0 } }) };
	});
	(match.world.server.requirePath("Bytelane") as typeof Library).configure({ maxDepth: 1000 });
	const deepest: Node = { leaf: 0 };
	let whole = deepest;
	for (const _ of $range(2, depth)) whole = { leaf: 0, inner: whole };
	const serve = () => {
		deepest.leaf += 1;
		match.onServer.Deep.set(whole);
	};
	return {
		contestant: `${depth} levels`,
		size: depth,
		world: match.world,
		frame(meter) {
			match.play(meter, serve);
		},
		verify() {
			expectShown("Deep", whole, match.onClient.Deep.get());
		},
	};
}
