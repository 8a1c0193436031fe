import type { Grid, Schema } from "../../src/codec/schema/Schema";
import { KINDS } from "../../src/codec/schema/kinds";
import { findDifference } from "../support/expectEqual";

function distance(sent: number, received: number): number {
	return sent === received ? 0 : math.abs(sent - received);
}

function largestPart(vector: Vector3): number {
	return math.max(math.abs(vector.X), math.abs(vector.Y), math.abs(vector.Z));
}

/** In radians. It is worked out in doubles, since Vector3's own arithmetic is coarser than the errors. */
function angleBetween(a: Vector3, b: Vector3): number {
	const cross = (a.Y * b.Z - a.Z * b.Y) ** 2 + (a.Z * b.X - a.X * b.Z) ** 2 + (a.X * b.Y - a.Y * b.X) ** 2;
	return math.atan2(math.sqrt(cross), a.X * b.X + a.Y * b.Y + a.Z * b.Z);
}

/** The angle of the rotation between two CFrames, in degrees. */
export function turnBetween(sent: CFrame, received: CFrame): number {
	const [before, after] = [[...sent.GetComponents()], [...received.GetComponents()]];
	let sum = 0;
	for (const index of $range(3, 11)) sum += (before[index] - after[index]) ** 2;
	return math.deg(2 * math.asin(math.min(1, math.sqrt(sum / 8))));
}

function colorShare(sent: Color3, received: Color3): number {
	const channels = (["R", "G", "B"] as const).map((name) => distance(math.clamp(sent[name], 0, 1), received[name]));
	return math.max(...channels) / (1 / 510 + 1e-7);
}

function gridError({ min, max, step }: Grid): number {
	return step * 0.500001 + math.max(-min, max) * 2 ** -50;
}

/**
 * The share of its worst error, as docs/data-types.md states it, by which a value moved. Above 1 breaks the promise.
 * A type that promises no error gives 0 or infinity.
 */
export function shareOfWorstError(schema: Schema, sent: unknown, received: unknown): number {
	if (typeOf(sent) !== typeOf(received)) return math.huge;
	const [before, after] = [sent as number, received as number];
	if (KINDS[schema.kind].integer !== undefined) return math.modf(before)[0] === after ? 0 : math.huge;
	switch (schema.kind) {
		case "float16":
			return distance(before, after) / math.max(math.abs(before) * 2 ** -11, 2 ** -25);
		case "float32":
			return distance(before, after) / math.max(math.abs(before) * 2 ** -24, 2 ** -150);
		case "quantized":
			return distance(before, after) / gridError(schema);
		case "quantizedVec3": {
			const shares = (["X", "Y", "Z"] as const).map((axis, index) => {
				const [from, to] = [(sent as Vector3)[axis], (received as Vector3)[axis]];
				return distance(from, to) / (gridError(schema.axes[index]) + math.abs(to) * 2 ** -24);
			});
			return math.max(...shares);
		}
		case "unitVec3":
			return math.deg(angleBetween(sent as Vector3, received as Vector3)) / 0.004;
		case "cframe":
		case "compactCFrame":
			if ((sent as CFrame).Position !== (received as CFrame).Position) return math.huge;
			return turnBetween(sent as CFrame, received as CFrame) / (schema.kind === "cframe" ? 0.0001 : 0.009);
		case "quantizedCFrame": {
			const [from, to] = [sent as CFrame, received as CFrame];
			const shift = shareOfWorstError({ ...schema, kind: "quantizedVec3" }, from.Position, to.Position);
			return math.max(shift, turnBetween(from, to) / 0.28);
		}
		case "angle": {
			if (!(after > -math.pi && after <= math.pi)) return math.huge;
			const apart = (before - after) % (2 * math.pi);
			return math.min(apart, 2 * math.pi - apart) / (math.pi / schema.steps + (math.abs(before) + 8) * 2 ** -50);
		}
		case "color3":
			return colorShare(sent as Color3, received as Color3);
		case "colorSequence": {
			const [from, to] = [(sent as ColorSequence).Keypoints, (received as ColorSequence).Keypoints];
			if (from.size() !== to.size() || from.some((point, at) => point.Time !== to[at].Time)) return math.huge;
			return math.max(...from.map((point, at) => colorShare(point.Value, to[at].Value)));
		}
		case "region3": {
			const [from, to] = [sent as Region3, received as Region3];
			const reach = largestPart(from.CFrame.Position.Abs().add(from.Size.Abs().div(2)));
			const shift = largestPart(from.CFrame.Position.sub(to.CFrame.Position));
			return math.max(shift, largestPart(from.Size.sub(to.Size))) / (reach * 2 ** -22 + 2 ** -149);
		}
		default:
			return findDifference(received, sent) === undefined ? 0 : math.huge;
	}
}
