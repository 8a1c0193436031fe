import type { PlayerPart, Property } from "../../../src/state/property/types";
import { type Bytelane, createGame, type GameClient } from "../../support/createGame";
import { expectEqual, findDifference } from "../../support/expectEqual";
import { countTo, mentions, recordViolations, taskOf } from "../../support/networkGames";
import { seededRandom } from "../../support/seededRandom";
import { FIRST_ID } from "../../transport/rawClient";
import { asSeenBy } from "./asSeenBy";
import { Eavesdropper } from "./Eavesdropper";
import { emptyRoom, randomEdit, type Room, TEAMS, typeOfRoom, visibleOf } from "./hiddenModel";
import { addMarks, expectOnly } from "./marks";
import { valueAt, withValueAt } from "./randomPart";

const ROUNDS = 150;

/** Rooms are never changed in place, so a copy of this is all that a failed transaction must go back to. */
interface Model {
	shared: Room;
	overrides: Map<Player, Room>;
}

interface Spy {
	readonly client: GameClient;
	readonly ear: Eavesdropper;
	/** All that has been visible to the player between two transactions. */
	readonly allowed: Set<unknown>;
	room?: Property<unknown>;
	shown?: unknown;
	lastOnServer?: unknown;
}

/** Fails unless a snapshot is frozen, and has the last one's table wherever that is equal. */
function expectShared(snapshot: unknown, last: unknown, label: string): void {
	if (!typeIs(snapshot, "table") || snapshot === last) return;
	assert(table.isfrozen(snapshot), `${label} is not frozen`);
	assert(findDifference(snapshot, last) !== undefined, `${label} was copied for no change`);
	for (const [key, item] of snapshot as Map<defined, unknown>) {
		// An item that has moved may equal the one that was in its place.
		if (!typeIs(key, "number")) expectShared(item, valueAt(last, [key]), `${label}.${key}`);
	}
}

/**
 * Plays random changes by every method, with overrides, transactions that may fail, late joiners and streaming, against a
 * model. Raises unless each client ends with just what it may see, and is sent nothing else however it pries. Gives how
 * many marked strings and Instances were sent.
 */
export function checkHiddenParts(seed: number): number {
	const random = seededRandom(seed);
	const label = `Seed ${seed}`;
	const base = createGame(0, { seed, network: { latency: 0.02, jitter: 0.02, loss: 0.05 } });
	const { world, server } = base;
	const { transaction } = server.Bytelane;
	const violations = recordViolations(base);
	const keyholders = new Set<number>();
	// A transaction sets `Begun` first and `Ended` last, so an observer that finds them different is in the middle of one.
	const build = (B: Bytelane) =>
		B.defineNamespace("Net", () => ({
			Begun: B.defineProperty({ value: B.uint32, default: 0 }),
			Ended: B.defineProperty({ value: B.uint32, default: 0 }),
			Room: B.defineProperty({ value: typeOfRoom(B, keyholders), default: emptyRoom() }) as Property<unknown>,
		}));
	const net = build(server.Bytelane);
	const expectWhole =
		({ Begun, Ended }: typeof net) =>
		() => {
			if (Begun.isReady() && Ended.isReady()) expectEqual(Begun.get(), Ended.get(), `${label} is torn`);
		};
	for (const property of [net.Begun, net.Room]) property.onChange(expectWhole(net));

	let model: Model = { shared: emptyRoom(), overrides: new Map() };
	const roomOf = (player?: Player) => (player && model.overrides.get(player)) ?? model.shared;
	const spies = new Array<Spy>();
	const folders = new Array<Instance>();
	let marks = 0;
	const text = () => `<mark${++marks}>`;
	const folder = () => {
		const made = server.create("Folder", { Name: `Folder${folders.size()}` });
		for (const { client } of spies) if (random.chance()) client.hide(made);
		made.Parent = server.find("Workspace");
		folders.push(made);
		return made;
	};

	const join = () => {
		const client = base.addClient();
		const spy: Spy = { client, ear: new Eavesdropper(world, client), allowed: new Set() };
		const seconds = random.pick([0, 0.3]);
		spies.push(spy);
		client.spawn(() => {
			taskOf(client).wait(seconds);
			const own = build(client.Bytelane);
			for (const property of [own.Begun, own.Room]) property.onChange(expectWhole(own));
			own.Room.observeSnapshot((snapshot) => {
				expectShared(snapshot, spy.shown, `${label}, on a client: the snapshot`);
				spy.shown = snapshot;
			});
			spy.room = own.Room;
		});
	};

	const edit = () => {
		const player = random.chance(0.3) ? random.pick(spies).client.player : undefined;
		const root = player !== undefined ? net.Room.of(player) : net.Room;
		const at = (keys: defined[]) => (root.at as Callback)(...keys) as PlayerPart<unknown>;
		const room = roomOf(player);
		const { keys, value, isList } = randomEdit(room, random, text, folder);
		let fresh = value;
		const isByWhole = random.chance(0.15);
		if (isList === true) {
			const items = [...(valueAt(room, keys) as defined[])];
			const position = random.integer(1, items.size() + 1);
			expectEqual(at(keys).size(), items.size(), `${label}, size`);
			if (position <= items.size() && random.chance()) {
				const removed = items.remove(position - 1);
				if (!isByWhole) expectEqual(at(keys).removeAt(position), removed, `${label}, removeAt`);
			} else {
				if (!isByWhole && position > items.size()) at(keys).insert(value as defined);
				else if (!isByWhole) at(keys).insertAt(position, value as defined);
				items.insert(position - 1, value as defined);
			}
			fresh = items;
		} else if (!isByWhole) {
			random.pick<() => unknown>([() => at(keys).set(value), () => at(keys).update(() => value)])();
		}
		const changed = withValueAt(room, keys, fresh) as Room;
		if (isByWhole) at([]).set(changed);
		if (player !== undefined) model.overrides.set(player, changed);
		else model.shared = changed;
	};
	const act = (depth: number) => {
		const roll = random.number();
		const { player } = random.pick(spies).client;
		if (roll < 0.2 && depth < 2) {
			transact(depth + 1);
		} else if (roll < 0.28) {
			net.Room.clearFor(player);
			model.overrides.delete(player);
		} else if (roll < 0.3) {
			model = { shared: roomOf(player), overrides: new Map() };
			net.Room.set(model.shared);
		} else {
			edit();
		}
		if (depth > 0 && random.chance(0.3))
			expectEqual(net.Room.of(player).snapshot(), roomOf(player), `${label}, in a transaction`);
	};
	function transact(depth: number, last?: () => void) {
		const before = { shared: model.shared, overrides: table.clone(model.overrides) };
		const failure =
			last === undefined && random.chance(0.3)
				? random.pick([() => error("on purpose"), () => taskOf(server).wait()])
				: undefined;
		const [ok, problem] = pcall(transaction, () => {
			if (depth === 1) net.Begun.update((count) => count + 1);
			for (const _ of countTo(random.integer(0, 6))) act(depth);
			last?.();
			failure?.();
			if (depth === 1) net.Ended.update((count) => count + 1);
		});
		if (
			ok !== (failure === undefined) ||
			!(ok || mentions(`${problem}`, "on purpose") || mentions(`${problem}`, "yielded"))
		)
			error(`${label}: ${problem}`, 0);
		if (!ok) model = before;
	}
	const handOverKeys = () => {
		const team = random.integer(0, TEAMS - 1);
		if (!keyholders.delete(team)) keyholders.add(team);
		const refresh = random.pick([net.Room, net.Room.at("doors")]).refreshVisibility;
		if (random.chance()) refresh();
		else transact(1, refresh);
	};
	const noteState = () => {
		for (const spy of spies) {
			const { player } = spy.client;
			addMarks(spy.allowed, visibleOf(roomOf(player), player, keyholders));
			const snapshot = net.Room.of(player).snapshot();
			expectEqual(snapshot, roomOf(player), `${label}, on the server`);
			expectShared(snapshot, spy.lastOnServer, `${label}, on the server: the snapshot`);
			spy.lastOnServer = snapshot;
		}
	};

	for (const _ of countTo(3)) join();
	let sent = 0;
	for (const round of countTo(ROUNDS)) {
		if (random.chance(0.08)) handOverKeys();
		else act(0);
		if (round % 40 === 0) join();
		noteState();
		world.step(random.integer(0, 3));
		if (round % 50 !== 0) continue;
		for (const { ear } of spies) ear.pry(FIRST_ID + 2, folders);
		world.advance(0.7);
		for (const { client } of spies) folders.forEach(client.show);
		world.advance(1.5);
		if (!world.errors.isEmpty()) error(world.errors[0], 0);
		for (const { client, room, shown, ear, allowed } of spies) {
			const expected = asSeenBy(client, visibleOf(roomOf(client.player), client.player, keyholders));
			expectEqual([room!.get(), shown], [expected, expected], `${label}, round ${round}`);
			sent += expectOnly(ear, allowed, label);
			ear.forget();
		}
		expectEqual(net.Room.get(), model.shared, label);
		const { client } = spies.remove(random.integer(0, spies.size() - 1))!;
		expectEqual(client.warnings, [], label);
		client.leave();
		model.overrides.delete(client.player);
	}
	expectEqual([world.errors, server.warnings, violations], [[], [], []], label);
	return sent;
}
