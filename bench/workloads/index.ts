import { createDice } from "./createDice";
import { GRID, STANCES } from "./values";
import type { Avatar, Character, Entity, Hit, Item, Order, Purchase, Receipt, Score, Unit } from "./values";
import type { Dice, PacketWorkload, Workload } from "./Workload";

const NAMES = [
	"Sword",
	"Longbow",
	"Iron Pickaxe",
	"Health Potion",
	"Torch",
	"Dragonscale Shield",
	"Rope",
	"Fire Staff",
];

function list<T>(count: number, make: (position: number) => T): T[] {
	const values = new Array<T>(count);
	for (const position of $range(1, count)) values[position - 1] = make(position);
	return values;
}

function place(random: Dice): vector {
	return vector.create(random.float(-300, 300), random.float(0, 40), random.float(-300, 300));
}

/** Each character circles a point of its own, so its position and velocity change smoothly. */
function character(random: Dice, id: number, time: number): Character {
	const angle = id * 2.4 + time;
	const radius = 20 + (id % 100) * 2.5;
	const grounded = random.chance(0.8);
	return {
		id,
		position: vector.create(math.cos(angle) * radius, grounded ? 3 : random.float(3, 10), math.sin(angle) * radius),
		velocity: vector.create(-math.sin(angle) * 16, grounded ? 0 : random.float(-50, 50), math.cos(angle) * 16),
		facing: vector.create(angle % (2 * math.pi), 0, 0).x,
		health: random.chance(0.7) ? 100 : random.integer(1, 99),
		grounded,
	};
}

function order(random: Dice): Order {
	if (random.chance(0.5)) return { kind: "move", goal: place(random) };
	if (random.chance(0.7)) return { kind: "attack", target: random.integer(1, 1000), power: random.integer(1, 100) };
	return { kind: "emote", emote: random.integer(1, 20) };
}

const characters: PacketWorkload = {
	name: "characters",
	title: "100 moving characters",
	kind: "codec",
	schema: (t) =>
		t.array(
			t.struct({
				id: t.uint16,
				position: t.vec3,
				velocity: t.vec3,
				facing: t.float32,
				health: t.uint8,
				grounded: t.bool,
			}),
		),
	frame: (random, scale, time) => [list(100 * scale, (id) => character(random, id, time))],
};

export const workloads: readonly Workload[] = [
	{
		name: "entities",
		title: "100 structs of six uint8",
		kind: "codec",
		schema: (t) =>
			t.array(
				t.struct({ id: t.uint8, x: t.uint8, y: t.uint8, z: t.uint8, orientation: t.uint8, animation: t.uint8 }),
			),
		frame: (random, scale) => [
			list<Entity>(100 * scale, (position) => ({
				id: position % 256,
				x: random.integer(0, 255),
				y: random.integer(0, 15),
				z: random.integer(0, 255),
				orientation: random.integer(0, 255),
				animation: random.integer(0, 7),
			})),
		],
	},
	{
		name: "booleans",
		title: "1,000 booleans",
		kind: "codec",
		schema: (t) => t.array(t.bool),
		frame: (random, scale) => [list(1000 * scale, () => random.chance(0.5))],
	},
	{
		name: "small",
		title: "1,000 sends of a small struct",
		kind: "codec",
		schema: (t) => t.struct({ target: t.uint16, damage: t.float32, critical: t.bool, weapon: t.string }),
		frame: (random, scale) =>
			list<Hit>(1000 * scale, () => ({
				target: random.integer(1, 2000),
				damage: random.float(1, 100),
				critical: random.chance(0.2),
				weapon: random.pick(NAMES),
			})),
	},
	{
		name: "inventory",
		title: "50 inventory items",
		kind: "codec",
		schema: (t) =>
			t.array(
				t.struct({
					id: t.uint32,
					count: t.uint16,
					durability: t.float32,
					name: t.string,
					expires: t.optional(t.uint32),
					enchantments: t.array(t.uint16),
				}),
			),
		frame: (random, scale) => [
			list<Item>(50 * scale, () => ({
				id: random.integer(1, 5_000_000),
				count: random.integer(1, 999),
				durability: random.float(0, 1),
				name: random.pick(NAMES),
				expires: random.chance(0.3) ? random.integer(1_800_000_000, 1_800_900_000) : undefined,
				enchantments: list(random.integer(0, 5), () => random.integer(1, 400)),
			})),
		],
	},
	characters,
	{
		name: "scores",
		title: "A map of 100 structs",
		kind: "codec",
		schema: (t) =>
			t.map(
				t.uint32,
				t.struct({ points: t.uint32, kills: t.uint16, deaths: t.uint16, ping: t.uint8, alive: t.bool }),
			),
		frame: (random, scale) => {
			const scores = new Map<number, Score>();
			for (const position of $range(1, 100 * scale)) {
				scores.set(1_000_003 * position + 17, {
					points: random.integer(0, 100_000),
					kills: random.integer(0, 60),
					deaths: random.integer(0, 30),
					ping: random.integer(20, 200),
					alive: random.chance(0.8),
				});
			}
			return [scores];
		},
	},
	{
		name: "avatars",
		title: "100 nested structs",
		kind: "codec",
		schema: (t) =>
			t.array(
				t.struct({
					id: t.uint16,
					stats: t.struct({ health: t.uint16, mana: t.uint16, speed: t.float32 }),
					look: t.struct({ hat: t.uint8, tint: t.struct({ r: t.uint8, g: t.uint8, b: t.uint8 }) }),
				}),
			),
		frame: (random, scale) => [
			list<Avatar>(100 * scale, (id) => ({
				id,
				stats: { health: random.integer(0, 1000), mana: random.integer(0, 500), speed: random.float(8, 32) },
				look: {
					hat: random.integer(0, 30),
					tint: { r: random.integer(0, 255), g: random.integer(0, 255), b: random.integer(0, 255) },
				},
			})),
		],
	},
	{
		name: "units",
		title: "100 quantized units with a union",
		kind: "codec",
		// A whole step, because QuickNet truncates where the others round.
		tolerance: GRID.step * 1.01,
		schema: (t) =>
			t.array(
				t.struct({
					id: t.uint16,
					position: t.quantizedVec3(GRID.min, GRID.max, GRID.step),
					stance: t.enumeration(STANCES),
					order: t.union("kind", {
						move: { goal: t.quantizedVec3(GRID.min, GRID.max, GRID.step) },
						attack: { target: t.uint16, power: t.uint8 },
						emote: { emote: t.uint8 },
					}),
				}),
			),
		frame: (random, scale) => [
			list<Unit>(100 * scale, (id) => ({
				id,
				position: place(random),
				stance: random.pick(STANCES),
				order: order(random),
			})),
		],
	},
	{ ...characters, name: "broadcast", title: "100 characters to 50 players", kind: "broadcast" },
	{
		name: "queries",
		title: "200 queries",
		kind: "query",
		schema: (t) => t.struct({ item: t.uint16, count: t.uint8 }),
		response: (t) => t.struct({ accepted: t.bool, price: t.uint32 }),
		respond: (request): Receipt => {
			const { item, count } = request as Purchase;
			return { accepted: count < 80, price: item * count };
		},
		frame: (random, scale) =>
			list<Purchase>(200 * scale, () => ({ item: random.integer(1, 5000), count: random.integer(1, 99) })),
	},
];

/** Enough different frames that neither a cache of the last payload nor the branch predictor is what gets timed. */
const FRAME_COUNT = 16;

/** The frames that a run cycles through; the same on every run. Larger ones are fewer, to fill no more cache. */
export function makeFrames(workload: Workload, scale: number): defined[][] {
	const random = createDice(20_240_229);
	return list(math.ceil(FRAME_COUNT / scale), (position) => workload.frame(random, scale, position / 60));
}
