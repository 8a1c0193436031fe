/// <reference types="@rbxts/testez/globals" />
import { createWorld, type Peer } from "../../../testing";
import { fs } from "../../../testing/engine/lune";
import { expectEqual } from "../../support/expectEqual";
import { evaluate } from "../../testing/evaluate";
import { Evenness, expectAtMost, mobAt, mobGame } from "./entityGame";

const exampleIn = (language: string) =>
	fs.readFile("docs/entities.md").match(`\`\`\`${language}\n(.-)\n\`\`\``)[0] as string;

interface Fighter {
	pose: CFrame;
	health: number;
	life: number;
}

/** The manual's shooter, with Ada and Ben in it. */
function playShooter() {
	const network = { latency: 0.05, instanceDelay: 0.05 };
	const world = createWorld({ place: game, runScripts: false, network });
	const source = exampleIn("luau").gsub("\nif RunService:IsServer", "\n_G.Fighters = Fighters%0", 1)[0];
	const start = (peer: Peer) => peer.spawn(evaluate<() => void>(peer, `return function() ${source} end`));
	start(world.server);
	const [ada, ben] = ["Ada", "Ben"].map((name) => world.addPlayer(name));
	for (const client of [ada, ben]) start(client);
	const models = [ada, ben].map((client) => client.spawnCharacter());
	const fighters = evaluate<{ get: (id: number) => Fighter }>(world.server, "return _G.Fighters");
	const expectQuiet = () => expectEqual([world.errors, world.server.warnings, ada.warnings], [[], [], []]);
	return { world, ada, ben, models, fighters, expectQuiet };
}

export = () => {
	it("draws a character where its owner walks it, and each rocket until its blast", () => {
		const { world, ada, ben, models, expectQuiet } = playShooter();
		// Ben's shots would send Ada back to the spawn.
		world.advance(0.6);
		world.intercept(({ client, direction, reliable }) =>
			client === ben && direction === "toServer" && reliable ? 60 : 0,
		);
		world.advance(1);
		const [own, drawn] = [ada, ben].map((client) => client.replicaOf(models[0]) as Model);
		const evenness = new Evenness();
		const gaps = new Array<number>();
		let rocketAt = Vector3.zero;
		ben.run(() =>
			ben.find("Workspace").ChildAdded.Connect((child) => {
				if (child.IsA("Explosion")) gaps.push(child.Position.sub(rocketAt).Magnitude);
			}),
		);
		for (const frame of $range(1, 300)) {
			own.PivotTo(own.GetPivot().add(new Vector3(16 / 60, 0, 0)));
			world.step();
			if (frame > 60) evenness.see(1, drawn.GetPivot().X, 16);
			rocketAt = (ben.find("Workspace").FindFirstChild("Rocket") as Part | undefined)?.Position ?? rocketAt;
		}
		expectAtMost(evenness.roughShare(), 0, "uneven frames");
		expect(drawn.GetPivot().X).to.be.near(76, 3);
		expect(gaps.size() >= 2).to.equal(true);
		expectAtMost(math.max(...gaps), 2.6, "studs between a rocket and its blast");
		expectQuiet();
	});

	it("counts hits, and no late shot hurts a fighter who has respawned", () => {
		const { world, ada, ben, fighters, expectQuiet } = playShooter();
		world.intercept(({ client, direction }) => (client === ada && direction === "toServer" ? 0.6 : 0));
		let [life, bornAt] = [0, -math.huge];
		for (const _ of $range(1, 480)) {
			world.step();
			const fighter = fighters.get(ben.player.UserId);
			if (fighter.life > life) [life, bornAt] = [fighter.life, world.now()];
			if (world.now() - bornAt < 0.7) expect(fighter.health).to.equal(100);
		}
		expect(life >= 3).to.equal(true);
		expectQuiet();
	});

	it("mirrors a set into a jecs world", () => {
		const { onServer, onClient, client, world } = mobGame();
		const step = evaluate<(set: unknown) => () => string>(
			client,
			`local jecs = require(game.ReplicatedStorage.rbxts_include.node_modules["@rbxts"].jecs.src.jecs)
			${exampleIn("lua")}
			return function(set)
				local world = jecs.world()
				local Position, Health = world:component(), world:component()
				local update = mirror(set, world, { position = Position, health = Health })
				return function()
					update()
					local rows = {}
					for _, position, health in world:query(Position, Health) do
						table.insert(rows, position.X .. " " .. health)
					end
					table.sort(rows)
					return table.concat(rows, ", ")
				end
			end`,
		)(onClient);
		const seen = [
			() => [1, 2].forEach((id) => onServer.set(id, mobAt(id))),
			() => onServer.update(1, { position: new Vector3(5, 0, 0), health: 7 }),
			() => onServer.remove(2),
		].map((act) => {
			act();
			world.advance(0.5);
			return step();
		});
		expectEqual([seen, world.errors], [["1 100, 2 100", "2 100, 5 7", "5 7"], []]);
	});
};
