//!native
//!optimize 2

// Quarter turns made by CFrame.Angles, and products of a few, miss their axes by some float32 steps of 6e-8.
const TOLERANCE = 1e-6;

// The components of the six directions, indexed by Enum.NormalId value.
const NORMAL_X = [1, 0, 0, -1, 0, 0];
const NORMAL_Y = [0, 1, 0, 0, -1, 0];
const NORMAL_Z = [0, 0, 1, 0, 0, -1];

/** Returns the Enum.NormalId value of the direction, if it lies along an axis and has unit length. */
function normalOf(x: number, y: number, z: number): number | undefined {
	const sizeX = math.abs(x);
	const sizeY = math.abs(y);
	const sizeZ = math.abs(z);
	if (sizeY + sizeZ + math.abs(sizeX - 1) < TOLERANCE) return x > 0 ? 0 : 3;
	if (sizeX + sizeZ + math.abs(sizeY - 1) < TOLERANCE) return y > 0 ? 1 : 4;
	if (sizeX + sizeY + math.abs(sizeZ - 1) < TOLERANCE) return z > 0 ? 2 : 5;
	return undefined;
}

/** Returns the normal that is the cross product of two normals on different axes. */
function cross(right: number, up: number): number {
	const axis = 3 - (right % 3) - (up % 3);
	const isCyclic = (up - right) % 3 === 1;
	const haveSameSign = right < 3 === up < 3;
	return isCyclic === haveSameSign ? axis : axis + 3;
}

/**
 * Returns `right * 6 + up`, in Enum.NormalId values, if `cframe` has one of the 24 axis-aligned rotations. The id is
 * between 1 and 34. A tilted, scaled or mirrored matrix has none.
 */
export function alignedOrientation(cframe: CFrame): number | undefined {
	const [, , , r00, r01, r02, r10, r11, r12, r20, r21, r22] = cframe.GetComponents();
	const right = normalOf(r00, r10, r20);
	if (right === undefined) return undefined;
	const up = normalOf(r01, r11, r21);
	if (up === undefined || up % 3 === right % 3) return undefined;
	return normalOf(r02, r12, r22) === cross(right, up) ? right * 6 + up : undefined;
}

/** Returns the CFrame at a position with the rotation that `alignedOrientation` calls `id`, if there is one. */
export function alignedCFrame(id: number, x: number, y: number, z: number): CFrame | undefined {
	const right = id.idiv(6);
	const up = id % 6;
	if (id % 1 !== 0 || id < 0 || right > 5 || up % 3 === right % 3) return undefined;
	const back = cross(right, up);
	// prettier-ignore
	return new CFrame(
		x, y, z,
		NORMAL_X[right], NORMAL_X[up], NORMAL_X[back],
		NORMAL_Y[right], NORMAL_Y[up], NORMAL_Y[back],
		NORMAL_Z[right], NORMAL_Z[up], NORMAL_Z[back],
	);
}
