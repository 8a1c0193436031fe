import type { Range, Schema } from "./Schema";

export type Measure = "value" | "magnitude" | "length";

export interface SizedInteger extends Range {
	readonly bytes: number;
}

/** What holds for every data type of one kind, whatever its options and children. */
export interface Traits {
	/** What `typeof` gives for its values, where that is always the same. */
	readonly luauType: string | undefined;
	/** What `bounded` limits in its values. */
	readonly measure: Measure | undefined;
	/** Whether nil may stand for a value, so that a list of them can have gaps. */
	readonly takesNil: boolean | "as its children do";
	/** Whether the type leaves open what its values are, so that `oneOf` cannot tell them from others. */
	readonly takesAnything: boolean;
	/** Whether each of its values is, or is sent as, a value of one of its children. */
	readonly isWrapper: boolean;
	/** Whether its values always travel beside the bytes. */
	readonly isReference: boolean;
	/** Whether a receiver may refuse what an honest sender wrote. */
	readonly mayBeRefused: boolean;
	/** Whether a value is read back as one that `==` takes for the same, so that it can be a table's key as it is. */
	readonly isExact: boolean;
	/** Whether its numbers have fractions, which writing may round. */
	readonly isFractional: boolean;
	/** For a whole number of whole bytes. */
	readonly integer: SizedInteger | undefined;
}

const varied: Traits = {
	luauType: undefined,
	measure: undefined,
	takesNil: false,
	takesAnything: false,
	isWrapper: false,
	isReference: false,
	mayBeRefused: false,
	isExact: false,
	isFractional: false,
	integer: undefined,
};

const typed = (luauType: string, measure?: Measure): Traits => ({ ...varied, luauType, measure });
const whole: Traits = { ...typed("number", "value"), isExact: true };
const fractional: Traits = { ...typed("number", "value"), isFractional: true };
const unsigned = (bytes: number): Traits => ({ ...whole, integer: { bytes, min: 0, max: 256 ** bytes - 1 } });
const signed = (bytes: number): Traits => ({
	...whole,
	integer: { bytes, min: -(256 ** bytes) / 2, max: 256 ** bytes / 2 - 1 },
});
const wrapper: Traits = { ...varied, isWrapper: true };
// An Instance that its receiver cannot see arrives as nil.
const instance: Traits = { ...typed("Instance"), takesNil: true, isReference: true, mayBeRefused: true, isExact: true };
const untyped: Traits = { ...varied, takesNil: true, takesAnything: true, mayBeRefused: true };

/** Every kind of data type. One that is added to `Schema` does not compile until it has its row. */
export const KINDS: Readonly<Record<Schema["kind"], Traits>> = {
	uint8: unsigned(1),
	uint16: unsigned(2),
	uint24: unsigned(3),
	uint32: unsigned(4),
	int8: signed(1),
	int16: signed(2),
	int24: signed(3),
	int32: signed(4),
	varuint: whole,
	varint: whole,
	integer: whole,
	float16: fractional,
	float32: fractional,
	float64: { ...fractional, isExact: true },
	quantized: fractional,
	angle: fractional,

	bool: { ...typed("boolean"), isExact: true },
	string: { ...typed("string", "length"), isExact: true },
	buff: typed("buffer", "length"),
	nothing: { ...typed("nil"), takesNil: true },
	literal: { ...varied, isExact: true },
	enumeration: { ...varied, isExact: true },
	inst: instance,
	instanceOf: instance,
	auto: untyped,
	unknown: { ...untyped, isReference: true },

	vec2: typed("Vector2", "magnitude"),
	vec3: typed("Vector3", "magnitude"),
	unitVec3: typed("Vector3"),
	quantizedVec3: typed("Vector3", "magnitude"),
	vec2int16: typed("Vector2int16", "magnitude"),
	vec3int16: typed("Vector3int16", "magnitude"),
	color3: typed("Color3"),
	cframe: typed("CFrame"),
	compactCFrame: typed("CFrame"),
	quantizedCFrame: typed("CFrame"),
	brickColor: typed("BrickColor"),
	udim: typed("UDim"),
	udim2: typed("UDim2"),
	ray: typed("Ray"),
	rect: typed("Rect"),
	region3: typed("Region3"),
	numberRange: typed("NumberRange"),
	numberSequence: typed("NumberSequence"),
	colorSequence: typed("ColorSequence"),
	dateTime: typed("DateTime"),
	physicalProperties: typed("PhysicalProperties"),
	axes: typed("Axes"),
	faces: typed("Faces"),
	// An enum item, alone or in a datatype, may be newer than the engine that reads it.
	enumItem: { ...varied, mayBeRefused: true },
	tweenInfo: { ...typed("TweenInfo"), mayBeRefused: true },
	font: { ...typed("Font"), mayBeRefused: true },

	flags: typed("table"),
	struct: typed("table"),
	tuple: typed("table"),
	union: { ...wrapper, luauType: "table" },
	array: typed("table", "length"),
	map: typed("table", "length"),
	set: typed("table", "length"),

	optional: { ...wrapper, takesNil: true },
	bounded: wrapper,
	oneOf: { ...wrapper, takesNil: "as its children do" },
	lazy: { ...wrapper, takesNil: "as its children do" },
	transform: { ...wrapper, takesNil: "as its children do", takesAnything: true, mayBeRefused: true },
};

/** What `bounded` limits in a schema's values. */
export function measureOf(schema: Schema): Measure | undefined {
	return schema.kind === "bounded" ? measureOf(schema.item) : KINDS[schema.kind].measure;
}

/** The bare name of an enum, such as `Material`, whether or not `tostring` puts `Enum.` before it. */
export function enumNameOf(enumType: Enum): string {
	return tostring(enumType).gsub("^Enum%.", "")[0];
}
