/// <reference types="@rbxts/testez/globals" />
import { createWorld, World, WorldOptions } from "../../testing";
import { expectEqual } from "../support/expectEqual";
import { hopAmongServers } from "../support/hopAmongServers";
import { countTo, mentions } from "../support/networkGames";
import { lapisOn, profileStoreOn } from "../support/storeLibraries";

interface Data {
	coins: number;
}

/** What the two libraries have in common. `save` yields, and gives the coins that it knows to be stored. */
interface Session {
	readonly coins: () => number;
	readonly earn: () => void;
	readonly save: () => number | undefined;
	readonly close: () => void;
}

type Load = (key: string, isCancelled?: () => boolean) => Session | undefined;

function openProfileStore({ server }: World): Load {
	const library = profileStoreOn(server);
	const store = server.run(() => library.New<Data>("Players", { coins: 0 }));
	return (key, isCancelled) => {
		const [, result] = pcall(() => store.StartSessionAsync(key, { Cancel: isCancelled }));
		if (!typeIs(result, "table")) return undefined;
		const profile = result as ReturnType<typeof store.StartSessionAsync>;
		return {
			coins: () => profile.Data.coins,
			earn: () => (profile.Data.coins += 1),
			save: () => {
				if (!profile.IsActive()) return undefined;
				const thread = coroutine.running();
				const connection = profile.OnAfterSave.Connect((saved) => {
					connection.Disconnect();
					coroutine.resume(thread, profile.IsActive() ? saved.coins : undefined);
				});
				profile.Save();
				return coroutine.yield()[0] as number | undefined;
			},
			close: () => profile.EndSession(),
		};
	};
}

function openLapis({ server }: World): Load {
	const library = lapisOn(server);
	const collection = server.run(() => library.createCollection<Data>("Players", { defaultData: { coins: 0 } }));
	return (key) => {
		const [isLoaded, document] = collection.load(key).await();
		if (!isLoaded) return undefined;
		return {
			coins: () => document.read().coins,
			earn: () => document.write({ coins: document.read().coins + 1 }),
			save: () => {
				const { coins } = document.read();
				return document.save().await()[0] ? coins : undefined;
			},
			close: () => document.close().catch(() => {}),
		};
	};
}

const LIBRARIES = [
	{ name: "ProfileStore", open: openProfileStore, field: "Data" },
	{ name: "Lapis", open: openLapis, field: "data" },
];

const start = (options?: WorldOptions) => createWorld({ place: game, runScripts: false, ...options });

export = () => {
	for (const { name, open, field } of LIBRARIES) {
		const storedCoins = ({ dataStores }: World, key: string) =>
			dataStores.history<Record<string, Data>>("Players", key).map(({ value }) => value![field].coins);
		const earnOn = (world: World, load = open(world)) =>
			world.server.run(() => {
				const session = load("ada")!;
				session.earn();
				return session;
			});

		describe(name, () => {
			it("saves when a session ends, every five minutes and at shutdown", () => {
				const world = start();
				world.setFrameRate(4);
				world.server.run(earnOn(world).close);
				world.advance(2);
				expect(storedCoins(world, "ada").pop()).to.equal(1);
				const second = world.addServer();
				const session = earnOn(second);
				world.advance(310);
				expect(storedCoins(world, "ada").pop()).to.equal(2);
				session.earn();
				second.shutDown();
				world.advance(3);
				expectEqual([storedCoins(world, "ada").pop(), second.status(), world.errors], [3, "closed", []]);
				expectEqual([world.server.warnings, second.server.warnings], [[], []]);
			});

			it("keeps what was stored while 20 players hop among servers that fail", () => {
				for (const seed of [1, 2]) {
					const confirmed = new Map<number, number>();
					const { world, visits } = hopAmongServers({
						seed,
						seconds: 600,
						start: (server) => {
							const [load, sessions] = [open(server), new Map<Player, Session>()];
							const players = server.server.game.GetService("Players");
							players.PlayerAdded.Connect((player) => {
								const session = load(`${player.UserId}`, () => player.Parent === undefined);
								if (session === undefined) player.Kick();
								else if (player.Parent === undefined) session.close();
								else sessions.set(player, session);
							});
							players.PlayerRemoving.Connect((player) => sessions.get(player)?.close());
							return sessions;
						},
						act: ({ server: sessions, world: { server }, client, userId }, random) => {
							const session = sessions.get(client.player);
							session?.earn();
							if (session === undefined || !random.chance(0.05)) return;
							server.spawn(() => {
								const coins = session.save() ?? 0;
								confirmed.set(userId, math.max(coins, confirmed.get(userId) ?? 0));
							});
						},
					});
					for (const userId of countTo(20)) {
						const coins = storedCoins(world, `${userId}`);
						expectEqual(coins, [...coins].sort(), `seed ${seed}, player ${userId}`);
						expect(coins.pop()! >= (confirmed.get(userId) ?? 0)).to.equal(true);
					}
					const { failed, reruns } = world.dataStores.counts;
					const endings = new Set(visits.map(({ ending }) => ending!));
					expectEqual(
						[endings.size(), confirmed.size() > 15, failed > 20, reruns > 20],
						[3, true, true, true],
					);
					expectEqual(world.errors, []);
				}
			});
		});
	}

	it("has ProfileStore ask a live server to let go, and steal from one that crashed", () => {
		const world = start();
		const [second, third] = [world.addServer(), world.addServer()];
		const timed = (server: World) => {
			const [load, began] = [openProfileStore(server), world.now()];
			const session = server.server.run(() => load("ada")!);
			session.earn();
			return [session.coins(), world.now() - began];
		};
		timed(world);
		// It ignores requests to let go while `os.clock` is below six seconds.
		world.advance(6);
		const [handedOver, handOverSeconds] = timed(second);
		second.crash();
		const [stolen, stealSeconds] = timed(third);
		expectEqual([handedOver, handOverSeconds < 10, stolen, stealSeconds > 40], [2, true, 2, true]);
	});

	it("has ProfileStore find old versions, and mock itself in Studio without access", () => {
		const world = start();
		const library = profileStoreOn(world.server);
		const found = world.server.run(() => {
			const store = library.New<Data>("Players", { coins: 0 });
			store.StartSessionAsync("ada");
			return store.VersionQuery("ada").NextAsync()?.Data;
		});
		expectEqual(found, { coins: 0 });

		const studio = start({ studio: true });
		const load = openProfileStore(studio);
		expect(studio.server.run(() => load("ada")!.coins())).to.equal(0);
		expectEqual([profileStoreOn(studio.server).DataStoreState, studio.dataStores.counts.writes], ["NoAccess", 0]);
	});

	it("has Lapis wait 30 minutes for a server that crashed, and fail in Studio without access", () => {
		const world = start();
		world.setFrameRate(1);
		const second = world.addServer();
		const [loadOnFirst, load] = [openLapis(world), openLapis(second)];
		world.server.run(() => loadOnFirst("ada"));
		world.crash();
		world.advance(25 * 60);
		expect(second.server.run(() => load("ada"), 240)).to.equal(undefined);
		world.advance(5 * 60);
		expect(second.server.run(() => load("ada"))).to.be.ok();

		const studio = start({ studio: true });
		const loadInStudio = openLapis(studio);
		expect(studio.server.run(() => loadInStudio("ada"))).to.equal(undefined);
		expect(mentions(studio.server.warnings[0], "403")).to.equal(true);
	});
};
