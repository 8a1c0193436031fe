//!native
//!optimize 2
import { LUAU_TYPES } from "../../../codec/schema/luauTypes";
import type { Schema } from "../../../codec/schema/Schema";

/** The value that is `share` of the way between two others. */
export type Blend = (from: never, to: never, share: number) => unknown;

const TURN = 2 * math.pi;

const wrap = (radians: number): number => ((radians + math.pi) % TURN) - math.pi;
const blendWhole = (from: number, to: number, share: number): number => math.round(from + (to - from) * share);

// There is no way between values of which one is infinite or NaN, so the first holds until the second is reached.
function blendNumbers(from: number, to: number, share: number): number {
	return math.abs(to - from) < math.huge ? from + (to - from) * share : from;
}

function blendVectors(from: Vector3, to: Vector3, share: number): Vector3 {
	const way = to.sub(from);
	return way.Magnitude < math.huge ? from.add(way.mul(share)) : from;
}

function blendPoses(from: CFrame, to: CFrame, share: number): CFrame {
	if (!(math.abs(to.X - from.X + to.Y - from.Y + to.Z - from.Z) < math.huge)) return from;
	const between = from.Lerp(to, share);
	return between === between ? between : from;
}

const BY_KIND: Partial<Record<Schema["kind"], Blend>> = {
	angle: (from: number, to: number, share) => wrap(from + wrap(to - from) * share),
	unitVec3: (from: Vector3, to: Vector3, share) => {
		const between = blendVectors(from, to, share);
		// Halfway between opposites there is no direction.
		return between.Magnitude > 1e-6 ? between.Unit : to;
	},
	vec2int16: (from: Vector2int16, to: Vector2int16, share) =>
		new Vector2int16(blendWhole(from.X, to.X, share), blendWhole(from.Y, to.Y, share)),
	vec3int16: (from: Vector3int16, to: Vector3int16, share) =>
		new Vector3int16(
			blendWhole(from.X, to.X, share),
			blendWhole(from.Y, to.Y, share),
			blendWhole(from.Z, to.Z, share),
		),
};

/** How to interpolate a schema's values, if they can be. */
export function blendOf({ kind }: Schema): Blend | undefined {
	const typeName = LUAU_TYPES[kind];
	if (BY_KIND[kind] !== undefined) return BY_KIND[kind];
	if (typeName === "number") return blendNumbers;
	if (typeName === "Vector3" || typeName === "Vector2") return blendVectors;
	if (typeName === "CFrame") return blendPoses;
}
