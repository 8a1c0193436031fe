import { unpackFloat16 } from "../../src/codec/bytes/float16";
import type { Range, Schema } from "../../src/codec/schema/Schema";
import { KINDS } from "../../src/codec/schema/kinds";
import type { SeededRandom } from "./seededRandom";

const LARGEST_WHOLE = 2 ** 53 - 1;
const BRICK_COLORS = [1, 21, 194, 365, 1001, 1032] as const;
const DATE_TIME_MILLIS = { min: -17_987_443_200_000, max: 253_402_300_799_999 };
const rounding = buffer.create(4);

/** Often an end of the range, and otherwise of any size. */
function whole(random: SeededRandom, { min, max }: Range): number {
	if (random.chance(0.25)) return random.pick([min, max]);
	if (random.chance()) return math.min(min + math.floor(random.number() * (max - min + 1)), max);
	return math.clamp(math.floor(2 ** random.number(-1, 53)) * random.pick([1, -1]) + 0, min, max);
}

function within(random: SeededRandom, { min, max }: Range): number {
	return random.chance(0.25) ? random.pick([min, max]) : random.number(min, max);
}

function double(random: SeededRandom, largestPower: number): number {
	if (random.chance(0.1)) return random.pick([0, 1, -1, math.huge, -math.huge]);
	return random.number(-1, 1) * 2 ** random.integer(-largestPower * 2, largestPower);
}

function single(value: number): number {
	buffer.writef32(rounding, 0, value);
	return buffer.readf32(rounding, 0);
}

export function randomDirection(random: SeededRandom): Vector3 {
	if (random.chance(0.1)) return random.pick([Vector3.xAxis, Vector3.yAxis, Vector3.zAxis]).mul(random.pick([1, -1]));
	const [z, turn] = [random.number(-1, 1), random.number(0, 2 * math.pi)];
	return new Vector3(math.cos(turn) * math.sqrt(1 - z * z), math.sin(turn) * math.sqrt(1 - z * z), z);
}

/** Axis-aligned rotations and half turns are among them. */
function randomRotation(random: SeededRandom): CFrame {
	const quarter = () => (random.integer(0, 3) * math.pi) / 2;
	if (random.chance(0.2)) return CFrame.Angles(quarter(), quarter(), quarter());
	return CFrame.fromAxisAngle(randomDirection(random), random.chance(0.2) ? math.pi : random.number(0, 2 * math.pi));
}

function keypoints<T extends defined>(random: SeededRandom, make: (time: number) => T): T[] {
	const last = random.pick([1, 2, 5, 19]);
	return table.create(last + 1, 0).map((_, index) => make(index / last));
}

function randomDatatype(kind: Schema["kind"], random: SeededRandom, rounds: boolean): defined {
	const real = () => random.number(-1, 1) * 10 ** random.integer(-2, 4);
	const short = () => whole(random, KINDS.int16.integer!);
	const vector2 = () => new Vector2(real(), real());
	const vector3 = () => new Vector3(real(), real(), real());
	const udim = () => new UDim(real(), whole(random, KINDS.int32.integer!));
	const color = () =>
		rounds
			? new Color3(random.number(), random.number(), random.number())
			: Color3.fromRGB(random.integer(0, 255), random.integer(0, 255), random.integer(0, 255));
	const item = <T extends EnumItem>(enumType: { GetEnumItems(): T[] }) => random.pick(enumType.GetEnumItems());
	const sides = () => Enum.NormalId.GetEnumItems().filter(() => random.chance());
	const [corner, size] = [vector3(), vector3().Abs()];
	const makers: Partial<Record<Schema["kind"], () => defined>> = {
		vec2: vector2,
		vec3: vector3,
		vec2int16: () => new Vector2int16(short(), short()),
		vec3int16: () => new Vector3int16(short(), short(), short()),
		unitVec3: () => randomDirection(random),
		color3: color,
		cframe: () => randomRotation(random).add(corner),
		compactCFrame: () => randomRotation(random).add(corner),
		brickColor: () => new BrickColor(random.pick(BRICK_COLORS)),
		udim,
		udim2: () => new UDim2(udim(), udim()),
		ray: () => new Ray(corner, vector3()),
		rect: () => new Rect(corner.X, corner.Y, corner.X + size.X, corner.Y + size.Y),
		region3: () => new Region3(corner, corner.add(size)),
		numberRange: () => new NumberRange(corner.X, corner.X + size.X),
		numberSequence: () =>
			new NumberSequence(keypoints(random, (at) => new NumberSequenceKeypoint(at, real(), random.number()))),
		colorSequence: () => new ColorSequence(keypoints(random, (at) => new ColorSequenceKeypoint(at, color()))),
		dateTime: () => DateTime.fromUnixTimestampMillis(whole(random, DATE_TIME_MILLIS)),
		tweenInfo: () =>
			new TweenInfo(
				random.number(0, 9),
				item(Enum.EasingStyle),
				item(Enum.EasingDirection),
				random.integer(-1, 300),
				random.chance(),
				random.number(),
			),
		font: () => new Font(`rbxassetid://${random.integer(1, 1e9)}`, item(Enum.FontWeight), item(Enum.FontStyle)),
		physicalProperties: () =>
			random.chance()
				? new PhysicalProperties(random.pick([Enum.Material.Wood, Enum.Material.Ice, Enum.Material.Fabric]))
				: new PhysicalProperties(random.number(1, 9), random.number(), random.number(), random.number(), 2),
		axes: () => new Axes(...sides()),
		faces: () => new Faces(...sides()),
	};
	return (makers[kind] ?? error(`There is no generator for ${kind}`))();
}

/** A value of a schema that holds no other, and is no reference. With `rounds`, it may be one that gets rounded. */
export function randomLeaf(schema: Schema, random: SeededRandom, rounds: boolean): unknown {
	const sized = KINDS[schema.kind].integer;
	if (sized !== undefined) return rounds && random.chance(0.2) ? within(random, sized) : whole(random, sized);
	switch (schema.kind) {
		case "nothing":
			return undefined;
		case "bool":
			return random.chance();
		case "varuint":
			return whole(random, { min: 0, max: LARGEST_WHOLE });
		case "varint":
			return whole(random, { min: -LARGEST_WHOLE, max: LARGEST_WHOLE });
		case "integer":
			return whole(random, schema);
		case "float16":
			return rounds ? double(random, 15) : unpackFloat16(random.integer(0, 0x7c00) + random.pick([0, 0x8000]));
		case "float32":
			return rounds ? double(random, 70) : single(double(random, 70));
		case "float64":
			return double(random, 500);
		case "quantized":
			return within(random, schema);
		case "angle":
			return random.chance(0.25) ? (random.integer(-8, 8) * math.pi) / 2 : random.number(-20, 20);
		case "quantizedVec3":
		case "quantizedCFrame": {
			const [x, y, z] = schema.axes.map((axis) => within(random, axis));
			const position = new Vector3(x, y, z);
			return schema.kind === "quantizedVec3" ? position : randomRotation(random).add(position);
		}
		case "string":
		case "buff": {
			const bytes = random.bytes(random.chance(0.05) ? random.integer(126, 130) : random.integer(0, 6));
			return schema.kind === "buff" ? bytes : buffer.tostring(bytes);
		}
		case "literal":
			return schema.value;
		case "enumeration":
			return random.pick(schema.values);
		case "enumItem":
			return random.pick(schema.enum.GetEnumItems());
		case "flags": {
			const value = new Map<string, boolean>();
			for (const name of schema.names) value.set(name, random.chance());
			return value;
		}
		default:
			return randomDatatype(schema.kind, random, rounds);
	}
}
