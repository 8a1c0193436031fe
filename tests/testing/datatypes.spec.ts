/// <reference types="@rbxts/testez/globals" />
import { routeVectorMembers } from "../../testing/engine/datatypes/routeVectorMembers";
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";

export = () => {
	it("normalises axes and quaternions", () => {
		const halfTurn = CFrame.Angles(0, math.pi, 0);
		expect(CFrame.fromAxisAngle(new Vector3(0, 5, 0), math.pi).FuzzyEq(halfTurn)).to.equal(true);
		expect(new CFrame(0, 0, 0, 0, 3, 0, 0).FuzzyEq(halfTurn)).to.equal(true);
	});

	it("keeps CFrame's other constructors", () => {
		const position = new Vector3(1, 2, 3);
		expect(new CFrame()).to.equal(CFrame.identity);
		expect(new CFrame(position)).to.equal(new CFrame(1, 2, 3));
		expect(new CFrame(1, 2, 3, 1, 0, 0, 0, 1, 0, 0, 0, 1)).to.equal(new CFrame(position));
		expect(new CFrame(position, Vector3.zero)).to.equal(CFrame.lookAt(position, Vector3.zero));
	});

	it("falls back on Medium stone grey, and counts the palette from 0", () => {
		const names = [new BrickColor(4 as never), new BrickColor("Nope" as never), new BrickColor(21)];
		expectEqual(
			names.map((color) => color.Name),
			["Medium stone grey", "Medium stone grey", "Bright red"],
		);
		expect(BrickColor.palette(0).Name).to.equal("Earth green");
		expect(BrickColor.palette(127)).to.be.ok();
		expectError(() => BrickColor.palette(128 as never), "out of bounds");
	});

	it("refuses sequences and ranges that Roblox refuses", () => {
		const sequence = (...times: Array<number>) =>
			new NumberSequence(times.map((at) => new NumberSequenceKeypoint(at, 0)));
		expect(sequence(0, 0.5, 0.5, 1).Keypoints.size()).to.equal(4);
		expectError(() => sequence(0), "at least 2");
		expectError(() => sequence(0.1, 1), "must start");
		expectError(() => sequence(0, 0.9), "must end");
		expectError(() => sequence(0, 0.6, 0.5, 1), "ordered");
		expectError(() => sequence(...table.create(21, 0)), "too long");
		expectError(() => new NumberSequenceKeypoint(0, 0, -1), "envelope");
		expectError(() => new NumberRange(2, 1), "invalid range");
	});

	it("gives a sequence that is made from a negative number a negative envelope", () => {
		const points = new NumberSequence(-2, 3).Keypoints.map(({ Time, Value, Envelope }) => [Time, Value, Envelope]);
		expectEqual(points, [
			[0, -2, -2],
			[1, 3, 0],
		]);
	});

	it("names the datatypes that Lune lacks as Roblox does", () => {
		const linear = Enum.KeyInterpolationMode.Linear;
		const values: Record<string, defined> = {
			TweenInfo: new TweenInfo(),
			DateTime: DateTime.now(),
			RaycastParams: new RaycastParams(),
			OverlapParams: new OverlapParams(),
			CatalogSearchParams: new CatalogSearchParams(),
			DockWidgetPluginGuiInfo: new DockWidgetPluginGuiInfo(),
			PathWaypoint: new PathWaypoint(Vector3.one, Enum.PathWaypointAction.Jump),
			Path2DControlPoint: new Path2DControlPoint(),
			FloatCurveKey: new FloatCurveKey(0, 1, linear),
			RotationCurveKey: new RotationCurveKey(0, CFrame.identity, linear),
			ValueCurveKey: new ValueCurveKey(0, "a", linear),
			SharedTable: new SharedTable(),
			Random: new Random(),
		};
		for (const [name, value] of pairs(values)) expectEqual(typeOf(value), name);
	});

	it("gives a TweenInfo its defaults and single precision, and compares it by value", () => {
		const info = new TweenInfo(0.1, undefined, undefined, -1);
		const fields = [info.Time, info.EasingStyle, info.EasingDirection, info.RepeatCount, info.Reverses];
		expectEqual(fields, [0.10000000149011612, Enum.EasingStyle.Quad, Enum.EasingDirection.Out, -1, false]);
		expectEqual([new TweenInfo(1) === new TweenInfo(), info === new TweenInfo()], [true, false]);
		expectError(() => new TweenInfo(1, Enum.EasingDirection.In as never), "Enum.EasingStyle expected");
		expectError(() => ((info as { Time: number }).Time = 2), "cannot be assigned to");
		expectError(() => (info as unknown as { Speed: number }).Speed, "not a valid member");
	});

	it("converts a DateTime to and from its parts and text", () => {
		const moment = DateTime.fromUniversalTime(2020, 2, 29, 37, 5, 9, 42);
		expectEqual([moment.UnixTimestampMillis, moment.ToIsoDate()], [1583067909042, "2020-03-01T13:05:09Z"]);
		expectEqual(moment.FormatUniversalTime("LL [at] h:mm:ss.SSS A", "en-us"), "March 1, 2020 at 1:05:09.042 PM");
		expectEqual(DateTime.fromIsoDate(moment.ToIsoDate()), DateTime.fromUnixTimestamp(1583067909));
		expectEqual(DateTime.fromIsoDate("yesterday"), undefined);
		const parts = { Year: 1969, Month: 12, Day: 31, Hour: 23, Minute: 59, Second: 59, Millisecond: 999 };
		expectEqual(DateTime.fromUnixTimestampMillis(-1).ToUniversalTime(), parts);
		expect(() => DateTime.fromUniversalTime(2021, 2, 29)).to.throw();
		expectError(() => DateTime.fromUnixTimestamp(1e12), "should be between");
	});

	it("lets query parameters be changed, and hands their lists over by value", () => {
		const [params, folder] = [new RaycastParams(), new Instance("Folder")];
		params.FilterDescendantsInstances.push(folder);
		params.AddToFilter(folder);
		params.IgnoreWater = true;
		expectEqual([params.FilterDescendantsInstances, params.IgnoreWater], [[folder], true]);
		expectEqual(new RaycastParams().FilterDescendantsInstances, []);
		expectError(() => (params.CollisionGroup = 5 as never), "string expected, got number");
	});

	it("has a SharedTable that nests, counts, iterates and freezes", () => {
		const shared = new SharedTable({ hits: 1, inner: { on: true } } as never);
		expectEqual(
			[SharedTable.increment(shared, "hits", 2), shared.hits, typeOf(shared.inner)],
			[1, 3, "SharedTable"],
		);
		expectEqual([SharedTable.size(shared), (shared as unknown as Map<string, unknown>).size()], [2, 2]);
		expectError(() => SharedTable.clear(SharedTable.cloneAndFreeze(shared, true).inner as SharedTable), "frozen");
		expectError(() => (shared[-1] = 1), "key");
	});

	it("carries a DateTime through a remote but no TweenInfo, and tells the world's time", () => {
		const { world, server, clients, settle } = createGame(1);
		const remote = server.require<RemoteEvent>(
			server.addModule("Remote", 'return Instance.new("RemoteEvent", workspace)'),
		);
		const now = server.require<() => DateTime>(server.addModule("Now", "return DateTime.now"));
		settle();
		const heard = new Array<defined>();
		const seen = clients[0].find("Workspace.RemoteEvent") as RemoteEvent;
		clients[0].run(() => seen.OnClientEvent.Connect((value: defined) => heard.push(value)));
		const sent = now();
		server.run(() => remote.FireAllClients({ at: sent, tween: new TweenInfo(), rays: new RaycastParams() }));
		world.step(120);
		expectEqual(heard, [{ at: sent }]);
		expect(now().UnixTimestampMillis - sent.UnixTimestampMillis).to.be.near(2000, 1);
	});

	it("routes the members that Luau's vectors lack, in code alone", () => {
		const cases = [
			["print(`a.Unit {b.Unit} \\{c.Unit}`)", "print(`a.Unit {Vector3.withMembers(b).Unit} \\{c.Unit}`)"],
			["return (a - b).Magnitude", "return Vector3.withMembers((a - b)).Magnitude"],
			["x = -t[f(')')].v.Unit:Dot(w)", "x = -Vector3.withMembers(Vector3.withMembers(t[f(')')].v).Unit):Dot(w)"],
			[
				'function Spring:Lerp() print("a.Unit") end -- b.Unit',
				'function Spring:Lerp() print("a.Unit") end -- b.Unit',
			],
		];
		for (const [source, expected] of cases) expectEqual(routeVectorMembers(source), expected);
	});

	it("has a Random that repeats for a seed and covers its range evenly", () => {
		const random = new Random(7);
		expect(random.Clone().NextNumber()).to.equal(new Random(7).NextNumber());
		expect(random.Clone().NextNumber()).never.to.equal(new Random(8).NextNumber());
		const counts = [0, 0, 0];
		for (const _ of $range(1, 3000)) counts[random.NextInteger(-1, 1) + 1] += 1;
		for (const count of counts) expect(count).to.be.near(1000, 100);
		expect(random.NextUnitVector().Magnitude).to.be.near(1, 1e-6);
	});
};
