//!native
//!optimize 2
import { KINDS } from "../../../codec/schema/kinds";
import type { Schema } from "../../../codec/schema/Schema";

/** The value that is `share` of the way between two others, for which `canBlend` holds. */
export type Blend = (from: never, to: never, share: number) => unknown;

const TURN = 2 * math.pi;

const wrap = (radians: number): number => ((radians + math.pi) % TURN) - math.pi;
const blendNumbers = (from: number, to: number, share: number): number => from + (to - from) * share;
const blendWhole = (from: number, to: number, share: number): number => math.round(blendNumbers(from, to, share));
const blendVectors = (from: Vector3, to: Vector3, share: number): Vector3 => from.add(to.sub(from).mul(share));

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
	const typeName = KINDS[kind].luauType;
	if (BY_KIND[kind] !== undefined) return BY_KIND[kind];
	if (typeName === "number") return blendNumbers;
	if (typeName === "Vector3" || typeName === "Vector2") return blendVectors;
	if (typeName === "CFrame") return (from: CFrame, to: CFrame, share) => from.Lerp(to, share);
}

/** There is no way from or to infinity or NaN, so such a value changes in one step. */
export function canBlend(from: unknown, to: unknown): boolean {
	if (from === to || from !== from || to !== to) return false;
	if (typeIs(from, "number")) return math.abs((to as number) - from) < math.huge;
	const [start, finish] = [from as Vector3, to as Vector3];
	const depth = typeIs(from, "Vector2") || typeIs(from, "Vector2int16") ? 0 : finish.Z - start.Z;
	return math.abs(finish.X - start.X + finish.Y - start.Y + depth) < math.huge;
}
