//!native
//!optimize 2
import type Library from "../../src";
import { rotationToSteps } from "../../src/codec/bytes/smallestThree";
import type { Host } from "../engine/Host";
import type { SceneName } from "./job";
import { type Body, drive, type Motion, walk } from "./motion";

export type Bytelane = typeof Library;
type Fields = Record<string, Library.DataType<unknown>>;

/** An entity as the game holds it. Each contestant sends the fields that its struct names. */
export interface Mob {
	id: number;
	position: Vector3;
	yaw?: number;
	health?: number;
	pose?: CFrame;
	rotation?: number;
}

interface Kind {
	readonly move: Motion;
	/** How many steps of motion make a tick. */
	readonly steps: number;
	/** The field that says where an entity is. */
	readonly place: "position" | "pose";
	readonly fields: (B: Bytelane) => Fields;
	readonly fieldsByHand: (B: Bytelane) => Fields;
	readonly fill: (mob: Mob, body: Body, host: Host) => void;
}

export interface Scene extends Kind {
	readonly count: number;
	readonly players: number;
	readonly halfSide: number;
	readonly radius: number;
	/** How far from the middle the players walk. They keep away from the edge, so that each sees as many. */
	readonly roaming: number;
}

export const vectorOf = (x: number, y: number, z: number) => vector.create(x, y, z) as unknown as Vector3;

const position = (B: Bytelane) => B.quantizedVec3(-2048, 2048, 1 / 32);
const walkerFields = (B: Bytelane) => ({ position: position(B), yaw: B.angle(256), health: B.integer(0, 100) });

const walkers: Kind = {
	move: walk,
	steps: 1,
	place: "position",
	fields: walkerFields,
	fieldsByHand: walkerFields,
	fill: (mob, body) => {
		mob.yaw = body.yaw;
		mob.health = body.health;
	},
};

const vehicles: Kind = {
	move: drive,
	steps: 3,
	place: "pose",
	fields: (B) => ({ pose: B.quantizedCFrame(-2048, 2048, 1 / 32) }),
	// The bytes of a quantizedCFrame, whose codec needs a CFrame's Position to be one of this engine's vectors.
	fieldsByHand: (B) => ({ position: position(B), rotation: B.uint32 }),
	fill: (mob, { x, y, z, pitch, yaw, roll }, host) => {
		const frames = host.datatypes.get("CFrame") as Record<
			"new" | "fromOrientation",
			(...parts: number[]) => CFrame
		>;
		mob.pose = frames.new(x, y, z).mul(frames.fromOrientation(-pitch, yaw, roll));
		const [largest, a, b, c] = rotationToSteps(mob.pose);
		mob.rotation = largest + a * 2 ** 2 + b * 2 ** 12 + c * 2 ** 22;
	},
};

const crowd: Scene = { ...walkers, count: 1000, players: 50, halfSide: 600, radius: 262, roaming: 600 - 262 };
const largeCrowd: Scene = { ...crowd, count: 10_000, halfSide: crowd.halfSide * math.sqrt(10) };

export const scenes: Record<SceneName, Scene> = {
	walkers: { ...walkers, count: 300, players: 1, halfSide: 300, radius: 1000, roaming: 10 },
	vehicles: { ...vehicles, count: 100, players: 1, halfSide: 400, radius: 1500, roaming: 10 },
	crowd,
	largeCrowd,
	scatteredPlayers: { ...largeCrowd, roaming: largeCrowd.halfSide - crowd.radius },
};
