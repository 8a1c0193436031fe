/// <reference types="@rbxts/testez/globals" />
import { createWorld, World, WorldOptions } from "../../testing";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { countTo } from "../support/networkGames";
import { evaluate } from "./evaluate";

const PRELUDE = `local service = game:GetService("DataStoreService")
	local store = service:GetDataStore("Store")
	local fresh = Instance.new("DataStoreGetOptions") fresh.UseCache = false`;

const start = (options: WorldOptions = {}) => createWorld({ dataStores: { jitter: 0 }, ...options });
/** Runs Luau that has `store` on a server, until it returns. */
const play = <T = unknown>({ server }: World, source: string) =>
	evaluate<T[]>(server, `${PRELUDE} return { (function() ${source} end)() }`);
/** Starts such Luau without stepping. */
const begin = ({ server }: World, source: string) =>
	server.spawn(evaluate<() => unknown>(server, `${PRELUDE} return function() ${source} end`));
const valuesOf = ({ dataStores }: World, key = "k") =>
	dataStores.history("Store", key).map(({ value }) => value ?? "removed");

export = () => {
	it("shares values among servers, and keeps names and scopes apart", () => {
		const world = start();
		play(world, `local value = { 1 } store:SetAsync(7, value) value[1] = 2 store:GetAsync(7)[1] = 3`);
		const found = play(
			world.addServer(),
			`return store:GetAsync("7"), store == service:GetDataStore("Store", "global"),
				service:GetDataStore("Store", "other"):GetAsync("7") == nil, service:GetGlobalDataStore():GetAsync("7") == nil`,
		);
		expectEqual([found, world.dataStores.read("Store", "7")], [[[1], true, true, true], [1]]);
		world.dataStores.write("Store", "k", 5, "other");
		expectEqual(play(world, `return service:GetDataStore("Store", "other"):IncrementAsync("k", 2)`)[0], 7);
	});

	it("refuses clients, Studio without access, parallel code and bad names", () => {
		const world = start();
		expectError(() => evaluate(world.addPlayer(), PRELUDE), "from client");
		expectError(() => play(start({ studio: true }), `store:GetAsync("k")`), "403");
		expectEqual(play(start({ studio: true, studioAccess: true }), `return store:IncrementAsync("k")`)[0], 1);
		const [store] = play<DataStore>(world, "return store");
		expectError(() => world.server.addActor().runParallel(() => store.GetAsync("k")), "not safe");
		expectError(() => play(world, `store:GetAsync("")`), "101");
		expectError(() => play(world, `store:GetAsync(string.rep("k", 51))`), "102");
		expectError(() => play(world, `service:GetDataStore(string.rep("k", 51))`), "50 character");
		expectError(() => world.dataStores.set({ failures: 2 }), "failures");
	});

	it("gives key info, and clears the ids and metadata that a write leaves out", () => {
		const found = play(
			start(),
			`local options = Instance.new("DataStoreSetOptions") options:SetMetadata({ a = 1 })
			local version = store:SetAsync("k", 1, { 42 }, options)
			task.wait(2)
			local before
			local value, after = store:UpdateAsync("k", function(old, info) before = info return old + 1 end)
			return value, before.Version == version, after.Version > version, before:GetUserIds(), before:GetMetadata(),
				after:GetUserIds(), after:GetMetadata(), after.CreatedTime == before.CreatedTime,
				(after.UpdatedTime - after.CreatedTime) // 1000, (DateTime.now().UnixTimestampMillis - after.UpdatedTime) // 1000`,
		);
		expectEqual(found, [2, true, true, [42], { a: 1 }, [], [], true, 2, 0]);
	});

	it("keeps versions and removals, and lists them in pages", () => {
		const world = start();
		const found = play(
			world,
			`local first = store:SetAsync("k", 1)
			store:SetAsync("k", 2) store:SetAsync("kept", 1) store:SetAsync("other", 1)
			local moment = DateTime.now().UnixTimestampMillis
			local removed = store:RemoveAsync("k")
			local pages, deleted = store:ListVersionsAsync("k", Enum.SortDirection.Descending, nil, nil, 2), {}
			while true do
				for _, item in pages:GetCurrentPage() do table.insert(deleted, item.IsDeleted) end
				if pages.IsFinished then break end
				pages:AdvanceToNextPageAsync()
			end
			local keys = store:ListKeysAsync("k", 0, "", true):GetCurrentPage()
			return removed, select(2, store:GetAsync("k", fresh)) == nil, (store:GetVersionAsync("k", first)),
				(store:GetVersionAtTimeAsync("k", moment)), deleted, #keys, keys[1].KeyName`,
		);
		expectEqual(
			[found, valuesOf(world)],
			[
				[2, true, 1, 2, [true, false, false], 1, "kept"],
				[1, 2, "removed"],
			],
		);
	});

	describe("UpdateAsync", () => {
		it("runs its function again when another server wrote meanwhile, so that no change is lost", () => {
			const world = createWorld();
			for (const server of [world, world.addServer(), world.addServer()]) {
				begin(server, `for _ = 1, 10 do store:UpdateAsync("k", function(old) return (old or 0) + 1 end) end`);
			}
			world.advance(30);
			expectEqual(valuesOf(world), countTo(30));
			expect(world.dataStores.counts.reruns > 0).to.equal(true);
		});

		it("can be made to rerun, each time on a new copy", () => {
			const world = start({ dataStores: { reruns: 1 } });
			world.dataStores.write("Store", "k", [1]);
			const source = `local runs = 0
				return { store:UpdateAsync("k", function(old) runs += 1 old[1] += 1 return old end), runs }`;
			const job = begin(world, source);
			world.advance(2);
			world.dataStores.set({ reruns: 0 });
			world.advance(1);
			const [value, runs] = job.result as unknown[];
			expectEqual([value, runs], [[2], world.dataStores.counts.reruns + 1]);
			expect(runs).never.to.equal(1);
		});

		it("writes nothing when its function gives nil, raises or yields", () => {
			const world = start();
			expectEqual(play(world, `return store:UpdateAsync("k", function() end)`), []);
			expectError(() => play(world, `store:UpdateAsync("k", function() error("mine") end)`), "mine");
			expectError(() => play(world, `store:UpdateAsync("k", function() task.wait() return 1 end)`), "yield");
			world.advance(1);
			expectEqual([valuesOf(world), world.errors], [[], []]);
		});
	});

	it("caches reads for four seconds, for free, with the server's own writes", () => {
		const world = start();
		const read = (options = "nil") => play(world, `return store:GetAsync("k", ${options})`)[0];
		play(world, `store:SetAsync("k", 1)`);
		world.dataStores.write("Store", "k", 2);
		world.advance(3.5);
		expectEqual([read(), world.dataStores.counts.reads], [1, 0]);
		world.advance(0.5);
		expect(read()).to.equal(2);
		world.dataStores.write("Store", "k", 3);
		expectEqual([read(), read("fresh")], [2, 3]);
	});

	describe("values", () => {
		const stored = (world: World, value: string) =>
			play(world, `store:SetAsync("k", ${value}) return (store:GetAsync("k", fresh))`)[0];

		it("come back as JSON gives them", () => {
			const cases: Array<[string, unknown]> = [
				[`{ [5] = "a", [1.5] = "b" }`, { "5": "a", "1.5": "b" }],
				[`{ "a", name = "b" }`, ["a"]],
				[`{ 1, nil, 3 }`, [1]],
				[`{ 0.1, 2^53, -math.huge, 0/0, false, "é\\0" }`, [0.1, 2 ** 53, -math.huge, 0 / 0, false, "é\0"]],
				[`{ buffer.fromstring("\\255") }`, [buffer.fromstring(string.char(255))]],
				[`setmetatable({}, { __iter = error, __index = { 1 } })`, {}],
			];
			for (const [value, expected] of cases) expectEqual(stored(start(), value), expected, value);
		});

		it("that JSON cannot hold raise, or can be made to vanish", () => {
			const lenient = start({ dataStores: { unsupported: "nil" } });
			for (const value of ["{ at = Vector3.one }", "{ at = workspace }", "{ at = print }", "{ [true] = 1 }"]) {
				expectError(() => stored(start(), value), "104");
				expectEqual(stored(lenient, value), {});
			}
			const cycle = "(function() local t = {} t.t = t return t end)()";
			for (const value of ["Vector3.one", '{ "\\255" }', '{ ["\\255"] = 1 }', cycle]) {
				expectError(() => stored(lenient, value), "104");
			}
		});

		it("are held to their size as JSON, and metadata and ids to theirs", () => {
			const fits = 4194304 - '{"a":["\\n\\u0001",12]}'.size();
			const padded = (length: number) => `{ a = { "\\n\\1" .. string.rep("x", ${length}), 12 } }`;
			expect(stored(start(), padded(fits))).to.be.ok();
			expectError(() => stored(start(), padded(fits + 1)), "105");
			const update = (results: string) => () =>
				play(start(), `store:UpdateAsync("k", function() return ${results} end)`);
			expectError(update(`1, {}, { a = string.rep("x", 251) }`), "511");
			expectError(update(`1, {}, { a = string.rep("x", 200), b = string.rep("x", 200) }`), "511");
			expectError(update("1, { 1, 2, 3, 4, 5 }"), "512");
			expectError(update('1, { "1" }'), "513");
		});
	});

	describe("limits", () => {
		const budget = (world: World, name: string) =>
			play(world, `return service:GetRequestBudgetForRequestType(Enum.DataStoreRequestType.${name})`)[0];

		it("refill at 60 a minute and 40 for each player, and charge an update for a read and a write", () => {
			const world = start({ dataStores: { latency: 0, jitter: 0 } });
			play(world, `store:UpdateAsync("k", function() return 1 end) store:UpdateAsync("k", function() end)`);
			const names = ["StandardRead", "StandardWrite", "UpdateAsync", "StandardList"];
			const budgets = () => names.map((name) => budget(world, name) as number);
			expectEqual(budgets(), [58, 59, 58, 5]);
			const clients = [world.addPlayer(), world.addPlayer()];
			world.advance(120);
			for (const client of clients) client.leave();
			expectEqual(budgets(), [140, 140, 140, 9]);
		});

		it("queue 30 calls in order, and refuse the next", () => {
			const world = start();
			const jobs = countTo(91).map((value) => begin(world, `store:SetAsync("k", ${value})`));
			expect(jobs[90].failure!.sub(1, 3)).to.equal("302");
			world.advance(10.5);
			expectEqual(valuesOf(world), countTo(70));
			world.advance(20);
			expectEqual([valuesOf(world), world.dataStores.counts.queued], [countTo(90), 30]);
		});

		it("hold all servers to the game's budget, whatever their own", () => {
			const world = start();
			world.addPlayer();
			for (const server of [world, world.addServer()]) {
				play(server, `service:SetRateLimitForRequestType(Enum.DataStoreRequestType.StandardWrite, 10000, 0)`);
				for (const key of countTo(20)) begin(server, `while true do store:SetAsync(${key}, 1) end`);
			}
			world.advance(59);
			expect(world.dataStores.counts.writes).to.equal(320);
		});

		it("refuse a key's fifth megabyte in a minute, and then pass over that key in the queue", () => {
			const world = start();
			const write = `store:SetAsync("k", string.rep("x", 2^20 - 2))`;
			play(world.addServer(), `for _ = 1, 4 do ${write} end`);
			expectError(() => play(world, write), "KeyThrottled");
			const [held, other] = [begin(world, write), begin(world, `store:SetAsync("other", 1)`)];
			world.advance(50);
			expectEqual([held.done, other.done], [false, true]);
			world.advance(11);
			expectEqual([held.done, held.failure], [true, undefined]);
		});
	});

	describe("faults", () => {
		it("make a write raise before or after it is stored, or hold it up", () => {
			for (const write of [`store:SetAsync("k", 1)`, `store:UpdateAsync("k", function() return 1 end)`]) {
				for (const [verdict, values] of [
					["failBefore", []],
					["failAfter", [1]],
				] as const) {
					const world = start();
					world.dataStores.intercept(() => verdict);
					expectError(() => play(world, write), "502");
					expectEqual(valuesOf(world), values);
				}
			}
			const world = start({ jobId: "job" });
			const calls = new Array<object>();
			const stop = world.dataStores.intercept((call) => (calls.push(call) > 0 ? 5 : 0));
			begin(world, `store:SetAsync("k", "slow")`);
			stop();
			begin(world, `store:SetAsync("k", "quick")`);
			world.advance(6);
			expectEqual(valuesOf(world), ["quick", "slow"]);
			expectEqual(calls, [{ jobId: "job", method: "SetAsync", store: "Store", scope: "global", key: "k" }]);
		});

		it("come at random, the same for a seed", () => {
			const outcome = (seed: number) => {
				const world = start({ seed, dataStores: { failures: 0.5 } });
				const source = `local raised = 0
					for value = 1, 60 do if not pcall(store.SetAsync, store, "k", value) then raised += 1 end end return raised`;
				const [raised] = play<number>(world, source);
				const lost = 60 - valuesOf(world).size();
				expectEqual([lost > 0, lost < raised, raised], [true, true, world.dataStores.counts.failed]);
				return valuesOf(world).join();
			};
			expect(outcome(1)).to.equal(outcome(1));
			expect(outcome(1)).never.to.equal(outcome(2));
		});

		it("last as long as an outage", () => {
			const world = start();
			world.dataStores.outage(10);
			play(world, `repeat task.wait(1) until pcall(store.SetAsync, store, "k", 1)`);
			expect(world.dataStores.history("Store", "k")[0].time).to.be.near(10.6, 0.6);
		});
	});

	describe("a server that ends", () => {
		const SAVER = `game.Players.PlayerRemoving:Connect(function() print("left") end)
			game:BindToClose(function(reason) print(reason.Name) store:SetAsync("k", "closed") end)
			task.delay(5, print, "too late")`;

		it("by a crash runs nothing more, but its write that is on its way is stored", () => {
			const world = start();
			const client = world.addPlayer();
			begin(world, `${SAVER} store:SetAsync("k", "sent") print("answered")`);
			world.crash();
			world.advance(10);
			expectEqual(
				[valuesOf(world), world.server.prints, world.status(), world.clients()],
				[["sent"], [], "closed", []],
			);
			expectError(() => world.addPlayer(), "closed");
			expectError(() => client.run(() => {}), "has left");
		});

		it("can be crashed by an interceptor, before the call leaves", () => {
			const world = start();
			world.dataStores.intercept(() => world.crash());
			begin(world, `task.wait() store:SetAsync("k", 1)`);
			world.advance(1);
			expectEqual([valuesOf(world), world.errors], [[], []]);
		});

		it("by shutDown runs its BindToClose functions, before or after the players leave, and then nothing", () => {
			for (const [playersLeave, prints] of [
				["before", ["left", "DeveloperUpdate"]],
				["after", ["DeveloperUpdate", "left"]],
			] as const) {
				const world = start();
				world.addPlayer();
				play(world, SAVER);
				world.shutDown({ playersLeave, reason: "DeveloperUpdate" });
				expect(world.status()).to.equal("closing");
				world.advance(10);
				expectEqual([valuesOf(world), world.server.prints, world.status()], [["closed"], prints, "closed"]);
			}
		});

		it("gets 30 seconds", () => {
			const world = start();
			play(world, `game:BindToClose(function() while task.wait(7) do store:IncrementAsync("k") end end)`);
			world.shutDown();
			world.advance(60);
			expectEqual([valuesOf(world), world.server.warnings.size()], [countTo(4), 1]);
		});

		it("by close is refused from then on", () => {
			const world = start();
			play(world, SAVER);
			world.close();
			expectError(() => play(world, `store:SetAsync("k", 1)`), "401");
			expectEqual(valuesOf(world), ["closed"]);
		});
	});

	it("plays long frames at a low frame rate", () => {
		const world = start();
		evaluate(world.server, `return game:GetService("RunService").Heartbeat:Connect(print)`);
		world.setFrameRate(2);
		world.advance(1);
		expectEqual([world.server.prints, world.now()], [["0.5", "0.5"], 1]);
		expectError(() => world.setFrameRate(0), "frames in a second");
	});
};
