import type { DataType } from "../../../src/codec/schema/Schema";
import type { Property } from "../../../src/state/property/types";
import { type Bytelane, createGame } from "../../support/createGame";
import { countTo, recordViolations } from "../../support/networkGames";
import { seededRandom } from "../../support/seededRandom";
import { FIRST_ID } from "../../transport/rawClient";
import { Eavesdropper } from "./Eavesdropper";
import { addMarks, expectOnly } from "./marks";

const ROUNDS = 40;

/** A kind of map, and how marked strings and Instances make its keys and items. */
interface Layout {
	readonly type: (B: Bytelane) => DataType<unknown>;
	readonly key: (text: string, instance: Instance) => defined;
	readonly item: (text: string, instance: Instance) => defined;
}

const text = (marked: string) => marked;
const instance = (_: string, marked: Instance) => marked;
const both = (marked: string, folder: Instance) => [marked, folder];

const LAYOUTS: readonly Layout[] = [
	{ type: (B) => B.map(B.inst, B.string), key: instance, item: text },
	{ type: (B) => B.map(B.string, B.inst), key: text, item: instance },
	{ type: (B) => B.map(B.tuple([B.string, B.inst]), B.string), key: both, item: text },
	{ type: (B) => B.map(B.instanceOf("Folder"), B.unknown), key: instance, item: both },
	{ type: (B) => B.auto, key: instance, item: both },
];

/**
 * Plays a game in which every string and Instance is marked, and all clients pry. Raises if one is sent a mark that was
 * never in its own player's value. Gives how many marks were sent in all.
 */
export function checkPrivacy(seed: number): number {
	const random = seededRandom(seed);
	const base = createGame(0, { seed, network: { latency: 0.02 } });
	const { world, server } = base;
	recordViolations(base);
	const layout = LAYOUTS[seed % LAYOUTS.size()];
	const build = (B: Bytelane) =>
		B.defineNamespace("Net", () => ({ It: B.defineProperty({ value: layout.type(B), default: {} }) })).It;
	const property = build(server.Bytelane) as Property<Map<defined, defined>>;

	const folders = new Array<Instance>();
	const marked = (make: Layout["key"]) => {
		folders.push(server.create("Folder", { Name: `${folders.size()}`, Parent: server.find("Workspace") }));
		// A long string makes a patch shorter than the whole value.
		return make(`<mark${folders.size()}>${"x".rep(random.pick([0, 200]))}`, folders[folders.size() - 1]);
	};
	const spies = new Array<{ ear: Eavesdropper; allowed: Set<unknown> }>();
	const noteAllowed = () => {
		for (const { ear, allowed } of spies) addMarks(allowed, property.getFor(ear.client.player));
	};
	const join = () => {
		const client = base.addClient();
		spies.push({ ear: new Eavesdropper(world, client), allowed: new Set() });
		client.spawn(() => build(client.Bytelane));
	};
	const changed = (value: Map<defined, defined>) => {
		for (const [key] of [...value]) if (random.chance(0.3)) value.delete(key);
		return value.set(marked(layout.key), marked(layout.item));
	};

	for (const _ of countTo(2)) join();
	for (const round of countTo(ROUNDS)) {
		const { player } = random.pick(spies).ear.client;
		noteAllowed();
		random.pick<() => void>([
			() => property.setShared(changed(property.get())),
			() => property.at(marked(layout.key)).setFor(player, marked(layout.item)),
			() => property.setFor(player, changed(property.getFor(player))),
			() => property.clearFor(player),
			() => (random.chance(0.3) ? property.set(changed(property.get())) : property.clearFor(player)),
		])();
		if (round % 15 === 0) join();
		noteAllowed();
		world.step(random.integer(0, 8));
		if (round % 5 !== 0) continue;
		world.step(10);
		for (const { ear } of spies) ear.pry(FIRST_ID, folders);
	}
	world.advance(1.5);

	let sent = 0;
	for (const { ear, allowed } of spies) sent += expectOnly(ear, allowed, `Seed ${seed}`);
	if (!world.errors.isEmpty()) error(`Seed ${seed} raises: ${world.errors[0]}`, 0);
	return sent;
}
