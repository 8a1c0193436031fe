//!native
//!optimize 2
import type { Host } from "../engine/Host";
import { type Meter, UNMETERED } from "../measure/Meter";
import { collect } from "../measure/settleHeap";
import { idOf, type Items, makeItems, typesOf } from "./items";
import type { PropertyJob } from "./job";
import { type Bytelane, type Entrant, expectShown, Match } from "./Match";

const PLAYERS = 50;
const ITEMS = 500;
const FRAMES_PER_SECOND = 60;
const FRAMES_BETWEEN_COINS = 6;

interface Profile {
	coins: number;
	items: Items;
}

function defineNet(B: Bytelane, job: PropertyJob) {
	const { coins, item, profile } = typesOf(B, job.form);
	return {
		Profile: B.defineProperty({ value: profile, default: { coins: 0, items: new Map() } }),
		Load: B.definePacket({ value: profile }),
		Coins: B.definePacket({ value: coins }),
		Item: B.definePacket({ value: B.struct({ id: B.string, item }) }),
	};
}

type Net = ReturnType<typeof defineNet>;

/** One way to keep players' data on the server and to show it on their clients. */
interface Method {
	load: (player: Player, profile: Profile) => void;
	addCoin: (player: Player) => void;
	levelUp: (player: Player, id: string) => void;
	get: (player: Player) => Profile;
	/** Keeps `shown` current on a client. */
	follow: (net: Net, shown: Profile) => void;
}

function observeParts({ Profile }: Net, shown: Profile) {
	Profile.at("coins").observe((coins) => (shown.coins = coins));
	Profile.at("items").observeEntries((id, item) => shown.items.set(id, item!));
}

/** For a game that keeps each profile in a table of its own, and says what to send after a change. */
function withOwnTables(send: (player: Player, profile: Profile, change?: "coins" | { id: string }) => void) {
	const profiles = new Map<Player, Profile>();
	return identity<Omit<Method, "follow">>({
		load: (player, profile) => send(player, profiles.set(player, profile).get(player)!),
		addCoin: (player) => {
			profiles.get(player)!.coins += 1;
			send(player, profiles.get(player)!, "coins");
		},
		levelUp: (player, id) => {
			profiles.get(player)!.items.get(id)!.level += 1;
			send(player, profiles.get(player)!, { id });
		},
		get: (player) => profiles.get(player)!,
	});
}

export const METHODS: [contestant: string, create: (net: Net) => Method][] = [
	[
		"Packets by hand",
		({ Load, Coins, Item }) => ({
			...withOwnTables((player, profile, change) => {
				if (change === undefined) Load.sendTo(profile, player);
				else if (change === "coins") Coins.sendTo(profile.coins, player);
				else Item.sendTo({ id: change.id, item: profile.items.get(change.id)! }, player);
			}),
			follow: (net, shown) => {
				net.Load.listen(({ coins, items }) => {
					shown.coins = coins;
					shown.items = items;
				});
				net.Coins.listen((coins) => (shown.coins = coins));
				net.Item.listen(({ id, item }) => shown.items.set(id, item));
			},
		}),
	],
	[
		"`of` and `update`",
		({ Profile }) => ({
			load: (player, profile) => Profile.of(player).set(profile),
			addCoin: (player) =>
				Profile.of(player)
					.at("coins")
					.update((coins) => coins + 1),
			levelUp: (player, id) =>
				Profile.of(player)
					.at("items", id, "level")
					.update((level) => level! + 1),
			get: Profile.getFor,
			follow: observeParts,
		}),
	],
	[
		"`getFor` and `setFor`",
		({ Profile }) => {
			const coins = Profile.at("coins");
			return {
				load: Profile.setFor,
				addCoin: (player) => coins.setFor(player, coins.getFor(player) + 1),
				levelUp: (player, id) => {
					const level = Profile.at("items", id, "level");
					level.setFor(player, level.getFor(player)! + 1);
				},
				get: Profile.getFor,
				follow: observeParts,
			};
		},
	],
	[
		"Whole values",
		({ Profile }) => ({
			...withOwnTables((player, profile) => Profile.setFor(player, profile)),
			follow: observeParts,
		}),
	],
];

/** A second in which each player's coins change ten times, and one of their items once. */
export function profilesEntrant(host: Host, job: PropertyJob, [contestant, create]: (typeof METHODS)[number]): Entrant {
	const match = new Match(host, job, PLAYERS, (B) => defineNet(B, job));
	const players = match.world.players as unknown as Player[];
	const method = create(match.onServer);
	const shown: Profile = { coins: 0, items: new Map() };
	method.follow(match.onClient, shown);
	// Made before memory is measured, since every contestant holds the same strings.
	const ids = new Array<number>(PLAYERS * ITEMS, 0).map((_, index) => idOf(index + 1));

	let second = 0;
	const playSecond = (meter: Meter) => {
		second += 1;
		for (const moment of $range(1, FRAMES_PER_SECOND)) {
			match.play(meter, () => {
				for (const index of $range(moment % FRAMES_BETWEEN_COINS, PLAYERS - 1, FRAMES_BETWEEN_COINS)) {
					method.addCoin(players[index]);
				}
				if (moment <= PLAYERS)
					method.levelUp(players[moment - 1], ids[(moment - 1) * ITEMS + (second % ITEMS)]);
			});
		}
	};

	const load = (index: number) =>
		match.play(UNMETERED, () =>
			method.load(players[index], { coins: 0, items: makeItems(ITEMS, index * ITEMS + 1) }),
		);
	// The first player has the client, whose memory is not the server's. So the rest are measured.
	load(0);
	match.play(UNMETERED, () => method.levelUp(players[0], ids[0]));
	const before = collect();
	for (const index of $range(1, PLAYERS - 1)) load(index);
	playSecond(UNMETERED);
	const kilobytes = ((collect() - before) * PLAYERS) / (PLAYERS - 1);
	return {
		contestant,
		size: ITEMS,
		kilobytes,
		world: match.world,
		frame(meter) {
			playSecond(meter);
		},
		verify() {
			expectShown(contestant, method.get(players[0]), shown);
		},
	};
}
