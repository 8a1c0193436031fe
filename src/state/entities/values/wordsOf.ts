//!native
//!optimize 2
import { angleToSteps, stepsToAngle } from "../../../codec/bytes/angleSteps";
import { rotationToSteps, stepsToCFrame } from "../../../codec/bytes/smallestThree";
import { runtimeCodecOf } from "../../../codec/codecSource";
import { gridCodeOf, type GridPlan, gridValueOf, planGrid } from "../../../codec/layouts/quantized";
import type { Grid, Range, Schema } from "../../../codec/schema/Schema";
import { schemasIn } from "../../../codec/schema/walk";
import { createReader } from "../../../codec/stream/Reader";
import { createWriter, DEFAULT_MAX_DEPTH, reject } from "../../../codec/stream/Writer";

const WORD_SPAN = 2 ** 32;
const ROTATION_SPAN = 1024;
// A larger field of a fixed size is kept once for each change, as a blob, and not in every state.
const LARGEST_FIELD = 64;

/** One word of a state, or three that change together, such as a position's. They go round at `modulus`. */
export interface Group {
	readonly at: number;
	readonly isTriple: boolean;
	readonly modulus: number;
}

/** How a field is kept as whole numbers that change little when it does. */
export interface Words {
	readonly groups: readonly Group[];
	/** Raises anything at all for a wrong value. */
	readonly write: (draft: buffer, value: unknown) => void;
	readonly read: (record: buffer, stateAt: number) => unknown;
}

const spanOf = (grids: readonly Grid[]): number => math.max(...grids.map((grid) => planGrid(grid).lastCode)) + 1;

const toSteps = (axis: GridPlan, value: number): number => gridCodeOf(axis, value) ?? reject();
const fromSteps = (axis: GridPlan, record: buffer, at: number): number => gridValueOf(axis, buffer.readu32(record, at));

function integerWords({ min, max }: Range, at: number): Words {
	return {
		groups: [{ at, isTriple: false, modulus: max - min + 1 }],
		write: (draft, given) => {
			const value = given as number;
			buffer.writeu32(draft, at, value >= min && value <= max && value % 1 === 0 ? value - min : reject());
		},
		read: (record, stateAt) => buffer.readu32(record, stateAt + at) + min,
	};
}

function quantizedWords(grid: Grid, at: number): Words {
	const axis = planGrid(grid);
	return {
		groups: [{ at, isTriple: false, modulus: spanOf([grid]) }],
		write: (draft, value) => buffer.writeu32(draft, at, toSteps(axis, value as number)),
		read: (record, stateAt) => fromSteps(axis, record, stateAt + at),
	};
}

function angleWords(steps: number, at: number): Words {
	return {
		groups: [{ at, isTriple: false, modulus: steps }],
		write: (draft, given) => {
			const value = given as number;
			buffer.writeu32(draft, at, value > -math.huge && value < math.huge ? angleToSteps(value, steps) : reject());
		},
		read: (record, stateAt) => stepsToAngle(buffer.readu32(record, stateAt + at), steps),
	};
}

function putPosition([x, y, z]: readonly GridPlan[], draft: buffer, at: number, place: Vector3 | CFrame): void {
	buffer.writeu32(draft, at, toSteps(x, place.X));
	buffer.writeu32(draft, at + 4, toSteps(y, place.Y));
	buffer.writeu32(draft, at + 8, toSteps(z, place.Z));
}

function takePosition([x, y, z]: readonly GridPlan[], record: buffer, at: number): LuaTuple<[number, number, number]> {
	return $tuple(fromSteps(x, record, at), fromSteps(y, record, at + 4), fromSteps(z, record, at + 8));
}

function positionWords(grids: readonly Grid[], at: number): Words {
	const axes = grids.map(planGrid);
	return {
		groups: [{ at, isTriple: true, modulus: spanOf(grids) }],
		write: (draft, value) => putPosition(axes, draft, at, typeIs(value, "Vector3") ? value : reject()),
		read: (record, stateAt) => {
			const [x, y, z] = takePosition(axes, record, stateAt + at);
			return new Vector3(x, y, z);
		},
	};
}

function poseWords(grids: readonly Grid[], at: number): Words {
	const axes = grids.map(planGrid);
	const rotationAt = at + 12;
	return {
		groups: [
			{ at, isTriple: true, modulus: spanOf(grids) },
			{ at: rotationAt, isTriple: false, modulus: 4 },
			{ at: rotationAt + 4, isTriple: true, modulus: ROTATION_SPAN },
		],
		write: (draft, value) => {
			if (!typeIs(value, "CFrame")) reject();
			putPosition(axes, draft, at, value);
			const [largest, a, b, c] = rotationToSteps(value);
			if (!(a + b + c >= 0)) reject();
			buffer.writeu32(draft, rotationAt, largest);
			buffer.writeu32(draft, rotationAt + 4, a);
			buffer.writeu32(draft, rotationAt + 8, b);
			buffer.writeu32(draft, rotationAt + 12, c);
		},
		read: (record, stateAt) => {
			const [x, y, z] = takePosition(axes, record, stateAt + at);
			const from = stateAt + rotationAt;
			const [a, b] = [buffer.readu32(record, from + 4), buffer.readu32(record, from + 8)];
			return stepsToCFrame(x, y, z, buffer.readu32(record, from), a, b, buffer.readu32(record, from + 12));
		},
	};
}

/** Any other type of a fixed size is its codec's bytes. Floats that are close have close bits, so this suits them too. */
function encodedWords(schema: Schema, at: number): Words | undefined {
	const codec = runtimeCodecOf(schema);
	const length = math.ceil(codec.bits / 8) + codec.bytes;
	// A transform may refuse a value, and an enum item may be newer than the engine that reads it.
	const mayBeRefused = schemasIn(schema).some(({ kind }) => kind === "transform" || kind === "enumItem");
	if (codec.tail !== undefined || length > LARGEST_FIELD || mayBeRefused) return undefined;
	const groups = new Array<Group>();
	for (let done = 0; done < length;) {
		const isTriple = length - done >= 12;
		groups.push({ at: at + done, isTriple, modulus: math.min(WORD_SPAN, 256 ** (length - done)) });
		done += isTriple ? 12 : 4;
	}
	const writer = createWriter();
	return {
		groups,
		write: (draft, value) => {
			codec.writeValue(writer, value, 0);
			buffer.copy(draft, at, writer.buffer, 0, length);
		},
		read: (record, stateAt) => codec.readValue(createReader(record, DEFAULT_MAX_DEPTH), stateAt + at)[0],
	};
}

function steppedWords(schema: Schema, at: number): Words | undefined {
	if (schema.kind === "integer") return integerWords(schema, at);
	if (schema.kind === "quantized") return quantizedWords(schema, at);
	if (schema.kind === "angle") return angleWords(schema.steps, at);
	if (schema.kind === "quantizedVec3") return positionWords(schema.axes, at);
	if (schema.kind === "quantizedCFrame") return poseWords(schema.axes, at);
}

/** Lays a field out from byte `at` of a state, or gives nil for one that must be a blob. */
export function wordsOf(schema: Schema, at: number): Words | undefined {
	const stepped = steppedWords(schema, at);
	return stepped?.groups.every(({ modulus }) => modulus <= WORD_SPAN) ? stepped : encodedWords(schema, at);
}
