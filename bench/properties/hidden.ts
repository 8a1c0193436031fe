//!native
//!optimize 2
import type { Host } from "../engine/Host";
import { idOf, type Item, makeItems, typesOf } from "./items";
import type { PropertyJob } from "./job";
import { type Entrant, expectShown, Match } from "./Match";

const PLAYERS = 50;
const PARTY_SIZE = 5;

/** Changes the first player's party. Raises if anything is sent to one who is not in it. */
export function partiesEntrant(host: Host, job: PropertyJob, size: number): Entrant {
	const match = new Match(host, job, PLAYERS, (B) => {
		const party = B.struct({ members: B.set(B.uint8), chat: B.array(B.string), score: B.uint32 });
		const value = B.map(
			B.string,
			B.visibleTo(party, (player, { members }) => members.has(player.UserId)),
		);
		return { Parties: B.defineProperty({ value, default: new Map() }) };
	});
	const { Parties } = match.onServer;
	for (const index of $range(0, size - 1)) {
		const members = new Set(
			new Array<number>(PARTY_SIZE, 0).map((_, seat) => 1 + ((index * PARTY_SIZE + seat) % PLAYERS)),
		);
		Parties.at(idOf(index)).set({ members, chat: ["Hello"], score: 0 });
	}
	match.world.frame();
	match.world.network.tap = ({ player }) =>
		assert((player as unknown as Player).UserId <= PARTY_SIZE, "An outsider was sent to");
	let turn = 0;
	const serve = () => Parties.at(idOf(0), "score").set(++turn);
	return {
		contestant: `${size} parties`,
		size,
		world: match.world,
		frame(meter) {
			match.play(meter, serve);
		},
		verify() {
			const { Parties: shown } = match.onClient;
			expectShown(
				"Parties",
				[turn, (size * PARTY_SIZE) / PLAYERS],
				[shown.at(idOf(0), "score").get(), shown.size()],
			);
		},
	};
}

/** Sets a number in a player's profile, whose items may be hidden. */
export function besideEntrant(host: Host, job: PropertyJob, hides: boolean): Entrant {
	const match = new Match(host, job, 1, (B) => {
		const { items } = typesOf(B, job.form);
		const value = B.struct({ coins: B.uint32, items: hides ? B.serverOnly(items) : items });
		return { Profile: B.defineProperty({ value, default: { coins: 0, items: makeItems(10) } }) };
	});
	const coins = match.onServer.Profile.of(match.world.players[0] as unknown as Player).at("coins");
	let turn = 0;
	const serve = () => coins.set(++turn);
	return {
		contestant: hides ? "beside a serverOnly one" : "with no hidden part",
		size: 1,
		world: match.world,
		frame(meter) {
			match.play(meter, serve);
		},
		verify() {
			expectShown("Beside", turn, match.onClient.Profile.at("coins").get());
		},
	};
}

export const READINGS = ["get", "snapshot", "snapshot with no change"] as const;

/** Reads a map of 10,000 entries, as a rule after one has changed. Raises if a snapshot copies any other. */
export function readingEntrant(host: Host, job: PropertyJob, reading: (typeof READINGS)[number]): Entrant {
	const size = 10_000;
	const match = new Match(host, job, 1, (B) => ({
		Items: B.defineProperty({ value: typesOf(B, job.form).items, default: makeItems(size) }),
	}));
	const { Items } = match.onServer;
	const read: () => ReadonlyMap<string, Item> = reading === "get" ? Items.get : Items.snapshot;
	const changes = reading !== "snapshot with no change";
	let [last, value] = [read(), read()];
	return {
		contestant: reading,
		size,
		world: match.world,
		frame(meter) {
			if (changes) Items.at(idOf(1), "level").update((level) => (level! + 1) % 100);
			last = value;
			match.world.frame();
			meter.start();
			value = read();
			meter.stop(0);
		},
		verify() {
			expectShown(reading, match.onClient.Items.get(), value);
			const copies = [...value].filter(([id, item]) => item !== last.get(id)).size() + (value !== last ? 1 : 0);
			expectShown(reading, reading === "get" ? size + 1 : changes ? 2 : 0, copies);
		},
	};
}
