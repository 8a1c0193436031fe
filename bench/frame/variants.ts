import type { Dice, Schema } from "../workloads/Workload";
import type { VariantName } from "./job";

export interface FramePacket {
	/** Also the event's name in `frame.blink`. */
	name: string;
	schema: Schema;
	value: (random: Dice, parts: readonly object[]) => defined;
}

export interface RateLimit {
	perSecond: number;
	burst: number;
}

/** The packets of a frame, each of which is sent once: by each client, to each client, and to all of them together. */
export interface Variant {
	up: FramePacket[];
	down: FramePacket[];
	shared: FramePacket[];
	unreliable?: boolean;
	/** On the clients' packets. */
	rateLimit?: RateLimit;
}

/** What a listener was given in this frame. */
export type Inbox = defined[];

const input: FramePacket = {
	name: "input",
	schema: (t) => t.struct({ sequence: t.uint16, direction: t.vec3, jumping: t.bool }),
	value: (random) => ({
		sequence: random.integer(0, 65_535),
		direction: vector.create(random.float(-1, 1), 0, random.float(-1, 1)),
		jumping: random.chance(0.1),
	}),
};

const attack: FramePacket = {
	name: "attack",
	schema: (t) => t.struct({ target: t.uint16, power: t.uint8 }),
	value: (random) => ({ target: random.integer(1, 2000), power: random.integer(1, 100) }),
};

const status: FramePacket = {
	name: "status",
	schema: (t) => t.struct({ health: t.uint8, stamina: t.float32, position: t.vec3 }),
	value: (random) => ({
		health: random.integer(1, 100),
		stamina: random.float(0, 1),
		position: vector.create(random.float(-300, 300), random.float(0, 40), random.float(-300, 300)),
	}),
};

const hit: FramePacket = {
	name: "hit",
	schema: (t) => t.struct({ target: t.uint16, damage: t.float32, critical: t.bool }),
	value: (random) => ({
		target: random.integer(1, 2000),
		damage: random.float(1, 100),
		critical: random.chance(0.2),
	}),
};

const round: FramePacket = {
	name: "round",
	schema: (t) => t.struct({ tick: t.uint32, alive: t.uint8 }),
	value: (random) => ({ tick: random.integer(0, 10_000_000), alive: random.integer(1, 50) }),
};

const attackPart: FramePacket = {
	name: "attackPart",
	schema: (t) => t.struct({ target: t.inst, power: t.uint8 }),
	value: (random, parts) => ({ target: random.pick(parts), power: random.integer(1, 100) }),
};

const hitPart: FramePacket = {
	name: "hitPart",
	schema: (t) => t.struct({ target: t.inst, damage: t.float32, critical: t.bool }),
	value: (random, parts) => ({
		target: random.pick(parts),
		damage: random.float(1, 100),
		critical: random.chance(0.2),
	}),
};

const WEAPONS = ["sword", "longbow", "fireball", "dagger", "hammer"];

/** A pair of packets that name a weapon with the given type. */
function withWeapon(suffix: string, weapon: Schema): Variant {
	const attackWith: FramePacket = {
		name: `attack${suffix}`,
		schema: (t) => t.struct({ target: t.uint16, weapon: weapon(t) }),
		value: (random) => ({ target: random.integer(1, 2000), weapon: random.pick(WEAPONS) }),
	};
	const hitWith: FramePacket = {
		name: `hit${suffix}`,
		schema: (t) => t.struct({ target: t.uint16, damage: t.float32, weapon: weapon(t) }),
		value: (random) => ({
			target: random.integer(1, 2000),
			damage: random.float(1, 100),
			weapon: random.pick(WEAPONS),
		}),
	};
	return { up: [input, attackWith], down: [status, hitWith], shared: [round] };
}

const strike: FramePacket = {
	name: "strike",
	schema: (t) => t.struct({ target: t.uint16, damage: t.float32, critical: t.bool, weapon: t.string }),
	value: (random, parts) => ({ ...hit.value(random, parts), weapon: random.pick(WEAPONS) }),
};

const cast: FramePacket = {
	name: "cast",
	schema: (t) =>
		t.struct({
			target: t.inst,
			spell: t.string,
			charge: t.optional(t.float32),
			aim: t.struct({ yaw: t.float32, pitch: t.float32 }),
		}),
	value: (random, parts) => ({
		target: random.pick(parts),
		spell: random.pick(WEAPONS),
		charge: random.chance(0.5) ? random.float(0, 1) : undefined,
		aim: { yaw: random.float(-3, 3), pitch: random.float(-1, 1) },
	}),
};

const effect: FramePacket = {
	name: "effect",
	schema: (t) =>
		t.struct({
			source: t.inst,
			target: t.inst,
			label: t.optional(t.string),
			harm: t.struct({ damage: t.float32, critical: t.bool }),
		}),
	value: (random, parts) => ({
		source: random.pick(parts),
		target: random.pick(parts),
		label: random.chance(0.5) ? random.pick(WEAPONS) : undefined,
		harm: { damage: random.float(1, 100), critical: random.chance(0.2) },
	}),
};

const order: FramePacket = {
	name: "order",
	schema: (t) => t.struct({ units: t.array(t.uint16), goal: t.optional(t.vec3), queued: t.bool }),
	value: (random) => ({
		units: new Array<number>(random.integer(1, 6), 0).map(() => random.integer(1, 2000)),
		goal: random.chance(0.7) ? vector.create(random.float(-300, 300), 0, random.float(-300, 300)) : undefined,
		queued: random.chance(0.2),
	}),
};

const loot: FramePacket = {
	name: "loot",
	schema: (t) => t.struct({ owner: t.inst, items: t.array(t.string), coins: t.uint32 }),
	value: (random, parts) => ({
		owner: random.pick(parts),
		items: new Array<number>(random.integer(0, 3), 0).map(() => random.pick(WEAPONS)),
		coins: random.integer(0, 5000),
	}),
};

const ordinary: Variant = { up: [input, attack], down: [status, hit], shared: [round] };

export const variants: Record<VariantName, Variant> = {
	ordinary,
	one: { up: [input], down: [status], shared: [] },
	unreliable: { ...ordinary, unreliable: true },
	rateLimit: { ...ordinary, rateLimit: { perSecond: 120, burst: 120 } },
	instance: { ...ordinary, up: [input, attackPart], down: [status, hitPart] },
	text: withWeapon("Text", (t) => t.string),
	choice: withWeapon("Choice", (t) => t.enumeration(WEAPONS)),
	wide: { ...ordinary, up: [input, strike], down: [status, { ...strike, name: "struck" }] },
	mixed: { ...ordinary, up: [input, cast], down: [status, effect] },
	lists: { ...ordinary, up: [input, order], down: [status, loot] },
};
