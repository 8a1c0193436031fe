/// <reference types="@rbxts/testez/globals" />
import { createGame, Bytelane } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { countTo, mentions, recordViolations } from "../../support/networkGames";
import { seededRandom } from "../../support/seededRandom";
import type { DataType } from "../../../src/codec/schema/Schema";
import type { Property } from "../../../src/state/property/types";
import type { GameClient } from "../../support/createGame";
import { randomSchema } from "../../support/randomSchema";
import { randomValue } from "../../support/randomValue";
import { schemaOf } from "../../support/schemaOf";
import { asSeenBy } from "./asSeenBy";
import { Mirror } from "./Mirror";
import { mutateValue } from "./mutateValue";
import { randomPart, valueAt, withValueAt } from "./randomPart";

const SEEDS = 4;
const PROPERTIES = 25;
const ROUNDS = 24;

/** Most of these fit nowhere, and each of them somewhere. */
const STRAYS: readonly defined[] = ["x", "5", -1, 0.5, 1e300, true, false, {}, [1], { x: 1 }, Vector3.one, () => {}];

/** Random schemas seldom hold an Instance, so every fourth is put beside or beneath some. */
function typeOfSubject(B: Bytelane, seed: number, index: number): DataType<unknown> {
	const random = seededRandom(seed * 1000 + index);
	if (index % 4 !== 0) return randomSchema(B, random);
	const [folder, item] = [B.instanceOf("Folder"), randomSchema(B, random, { depth: 1 })];
	const shapes: DataType<unknown>[] = [
		B.map(folder, item),
		B.map(B.string, B.struct({ folder, item })),
		B.array(B.struct({ folder, item })),
		B.struct({ tagged: B.set(folder), target: B.inst, best: B.optional(B.tuple([folder, item])) }),
		B.map(folder, B.array(folder)),
		B.struct({ folder, item }),
	];
	return shapes[(index / 4) % shapes.size()];
}

interface Follower {
	property?: Property<unknown>;
	mirrors: Mirror[];
}

/** One property on each peer, and what the model says that it holds. */
interface Subject {
	readonly label: string;
	readonly build: (B: Bytelane) => Property<unknown>;
	readonly dataType: DataType<unknown>;
	readonly onServer: Property<unknown>;
	readonly onClients: Map<GameClient, Follower>;
	readonly mirrors: Mirror[];
	/** What `observeFor` has last shown. */
	readonly observed: Map<Player, { value: unknown }>;
	shared: unknown;
	readonly overrides: Map<Player, { value: unknown }>;
}

function play(seed: number) {
	const network = { latency: 0.02, jitter: 0.03, loss: 0.1 };
	const base = createGame(0, {
		seed,
		network,
		signals: seed % 2 === 0 ? "deferred" : "immediate",
	});
	const { world, server, addClient } = base;
	const violations = recordViolations(base);
	const random = seededRandom(seed);
	const folders = countTo(3).map(() => server.create("Folder", { Parent: server.find("Workspace") }));
	const options = { rounds: true, folders };
	const subjects = countTo(PROPERTIES).map((index): Subject => {
		const label = `P${seed}_${index}`;
		const typeFor = (B: Bytelane) => typeOfSubject(B, seed, index);
		const dataType = typeFor(server.Bytelane);
		const shared = randomValue(dataType, random, options);
		const build = (B: Bytelane) =>
			B.defineNamespace(label, () => ({ It: B.defineProperty({ value: typeFor(B), default: shared }) })).It;
		return {
			label,
			build,
			dataType,
			shared,
			onServer: build(server.Bytelane),
			onClients: new Map(),
			mirrors: [],
			observed: new Map(),
			overrides: new Map(),
		};
	});
	const clients = [addClient(), addClient()];

	// These define no namespace until they have loaded.
	const loading = new Set<GameClient>();

	const partIn = ({ dataType }: Subject, value: unknown) => randomPart(schemaOf(dataType), value, random, options);
	const mirrorsOf = (subject: Subject, property: Property<unknown>) =>
		// A client's path cannot name an Instance that it has not seen.
		[[], partIn(subject, subject.shared).keys]
			.filter((keys) => property === subject.onServer || keys.every((key) => !typeIs(key, "Instance")))
			.map((keys) => new Mirror(property, keys, subject.label));
	for (const subject of subjects)
		for (const mirror of mirrorsOf(subject, subject.onServer)) subject.mirrors.push(mirror);

	const follow = (subject: Subject, client: GameClient) => {
		if (subject.onClients.has(client) || loading.has(client)) return;
		const follower: Follower = { mirrors: [] };
		subject.onClients.set(client, follower);
		subject.onServer.observeFor(client.player, (value) => subject.observed.set(client.player, { value }));
		client.spawn(() => {
			follower.property = subject.build(client.Bytelane);
			follower.mirrors = mirrorsOf(subject, follower.property);
		});
	};
	/**
	 * Changes a part, by itself or within the whole. That must raise just when a packet would refuse the whole. Gives the
	 * whole afterwards, or nothing.
	 */
	const setPart = (subject: Subject, whole: unknown, player?: Player): { value: unknown } | undefined => {
		const { keys, schema, isEntry } = partIn(subject, whole);
		const old = valueAt(whole, keys);
		let value =
			old !== undefined ? mutateValue(schema, old, random, options) : randomValue(schema, random, options);
		if (isEntry && random.chance(0.3)) value = undefined;
		if (random.chance(0.2)) value = random.chance(0.1) ? undefined : random.pick(STRAYS);
		const changed = withValueAt(whole, keys, value);
		const [path, given] = random.chance(0.25) ? [[], changed] : [keys, value];
		const part = (subject.onServer.at as (...keys: defined[]) => Property<unknown>)(...path);
		const [isSet, reason] = pcall(() => (player !== undefined ? part.setFor(player, given) : part.set(given)));
		const [isValid] = pcall(server.Bytelane.encode, subject.dataType, changed);
		expectEqual(isSet, isValid, `${subject.label}, ${reason}`);
		return isSet ? { value: changed } : undefined;
	};
	const act = (subject: Subject) => {
		const { onServer, overrides } = subject;
		const client = random.pick(clients);
		const { player } = client;
		const own = (overrides.get(player) ?? { value: subject.shared }).value;
		const changed = (value: unknown) => mutateValue(schemaOf(subject.dataType), value, random, options);
		const roll = random.number();
		if (roll < 0.15) {
			subject.shared = changed(subject.shared);
			overrides.clear();
			onServer.set(subject.shared);
		} else if (roll < 0.25) {
			subject.shared = changed(subject.shared);
			onServer.setShared(subject.shared);
		} else if (roll < 0.45) {
			subject.shared = (setPart(subject, subject.shared) ?? { value: subject.shared }).value;
		} else if (roll < 0.6) {
			overrides.set(player, { value: changed(own) });
			onServer.setFor(player, overrides.get(player)!.value);
		} else if (roll < 0.8) {
			const override = setPart(subject, own, player);
			if (override !== undefined) overrides.set(player, override);
		} else if (roll < 0.85) {
			overrides.delete(player);
			onServer.clearFor(player);
		} else {
			follow(subject, client);
		}
	};
	const check = ({ label, dataType, shared, overrides, onServer, onClients, mirrors, observed }: Subject) => {
		const asReceived = (value: unknown) => {
			const [bytes, references] = server.Bytelane.encode(dataType, value);
			return server.Bytelane.decode(dataType, bytes, references);
		};
		for (const mirror of mirrors) mirror.check(asReceived(shared), `${label}, on the server`);
		for (const client of clients) {
			const expected = asReceived((overrides.get(client.player) ?? { value: shared }).value);
			expectEqual(onServer.getFor(client.player), expected, `${label}, getFor`);
			const follower = onClients.get(client);
			if (follower === undefined) continue;
			expectEqual(observed.get(client.player), { value: expected }, `${label}, observeFor`);
			expectEqual(follower.property!.get(), asSeenBy(client, expected), `${label}, get`);
			for (const mirror of follower.mirrors) mirror.check(asSeenBy(client, expected), label);
		}
	};

	for (const round of countTo(ROUNDS)) {
		const fresh = server.create("Folder");
		for (const client of clients) if (random.chance()) client.hide(fresh);
		fresh.Parent = server.find("Workspace");
		folders.push(fresh);
		for (const client of clients) random.pick([client.hide, client.hide, client.show])(random.pick(folders));
		for (const subject of subjects) act(subject);
		if (round % 8 === 3) {
			clients.push(addClient());
			loading.add(clients[clients.size() - 1]);
		}
		if (round % 8 === 6) clients.remove(random.integer(0, clients.size() - 1))!.leave();
		if (round % 8 === 7) loading.clear();
		const turns = random.integer(1, 4);
		const actAll = () => countTo(turns).forEach(() => subjects.forEach(act));
		if (turns > 1) server.Bytelane.transaction(actAll);
		else actAll();
		if (round === ROUNDS) for (const subject of subjects) for (const client of clients) follow(subject, client);
		world.step(random.integer(0, 6));
		if (round % 4 !== 0) continue;
		// Long enough for clients to have asked in vain, so that only an Instance's appearing makes them ask again.
		world.advance(0.7);
		for (const client of clients) folders.forEach(client.show);
		world.advance(1);
		subjects.forEach(check);
	}
	const warnings = clients.map((client) => client.warnings.filter((line) => !mentions(line, "cannot be seen here")));
	expectEqual([world.errors, warnings, violations], [[], [[], []], []]);
}

export = () => {
	for (const seed of countTo(SEEDS)) {
		it(`keeps clients and observers equal to a model, through parts, transactions, streaming and slow loads, seed ${seed}`, () =>
			play(seed));
	}
};
