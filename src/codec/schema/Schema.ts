/** A description of values of type `T`. Make one with Bytelane's constants and factories. */
export interface DataType<T> {
	/** Carries `T` for the type checker; it does not exist at run time. */
	readonly _nominal_value: T;
}

/** What is no data type, but has values of one: a packet, a property and the like. */
export interface Carrying<T> {
	/** Carries `T` for `Infer`; it does not exist at run time. */
	readonly _nominal_carried?: [T];
}

/** The type of the values of a data type, or of a packet, a property, an entity set, a topic or a format. */
export type Infer<Type> =
	Type extends DataType<infer T>
		? T
		: Type extends Carrying<infer T>
			? keyof Carrying<T> extends keyof Type
				? T
				: never
			: never;

/** `T`, where it must not sway what `T` is inferred to be. */
export type NoInference<T> = [T][T extends unknown ? 0 : never];

export type SizedIntegerKind = "uint8" | "uint16" | "uint24" | "uint32" | "int8" | "int16" | "int24" | "int32";

export type RobloxKind =
	| "vec2"
	| "vec3"
	| "vec2int16"
	| "vec3int16"
	| "unitVec3"
	| "color3"
	| "cframe"
	| "compactCFrame"
	| "brickColor"
	| "udim"
	| "udim2"
	| "ray"
	| "rect"
	| "region3"
	| "numberRange"
	| "numberSequence"
	| "colorSequence"
	| "dateTime"
	| "tweenInfo"
	| "font"
	| "physicalProperties"
	| "axes"
	| "faces";

/** The kinds that take no options. */
export type PrimitiveKind =
	| SizedIntegerKind
	| RobloxKind
	| "float16"
	| "float32"
	| "float64"
	| "varuint"
	| "varint"
	| "bool"
	| "string"
	| "buff"
	| "nothing"
	| "unknown"
	| "auto"
	| "inst";

export type Constant = string | number | boolean;

export interface Range {
	readonly min: number;
	readonly max: number;
}

export interface Grid extends Range {
	readonly step: number;
}

/** A struct's field by name, or a tuple's by position. */
export interface Field {
	readonly key: string | number;
	readonly schema: Schema;
}

/** A union's variant. Its struct holds the tag as a literal field. */
export interface Variant {
	readonly tag: string;
	readonly schema: Schema;
}

export type Description =
	| { readonly kind: PrimitiveKind }
	| ({ readonly kind: "integer" } & Range)
	| ({ readonly kind: "quantized" } & Grid)
	| { readonly kind: "angle"; readonly steps: number }
	| { readonly kind: "quantizedVec3"; readonly axes: readonly Grid[] }
	| { readonly kind: "quantizedCFrame"; readonly axes: readonly Grid[] }
	| { readonly kind: "literal"; readonly value: Constant }
	| { readonly kind: "enumeration"; readonly values: readonly Constant[] }
	| { readonly kind: "flags"; readonly names: readonly string[] }
	| { readonly kind: "enumItem"; readonly enum: Enum; readonly enumName: string }
	| { readonly kind: "instanceOf"; readonly className: string }
	| { readonly kind: "struct" | "tuple"; readonly fields: readonly Field[] }
	| { readonly kind: "array" | "optional"; readonly item: Schema }
	| { readonly kind: "set"; readonly key: Schema }
	| { readonly kind: "map"; readonly key: Schema; readonly item: Schema }
	| { readonly kind: "union"; readonly tagField: string; readonly variants: readonly Variant[] }
	| { readonly kind: "oneOf"; readonly options: readonly Schema[] }
	| { readonly kind: "lazy"; readonly resolve: () => unknown }
	| ({ readonly kind: "bounded"; readonly item: Schema } & Range)
	| {
			readonly kind: "transform";
			readonly item: Schema;
			readonly toWire: (value: unknown) => unknown;
			readonly fromWire: (value: unknown) => unknown;
	  };

/** What a `DataType` is at run time. */
export type Schema = Description & {
	/**
	 * What has been worked out from the description, keyed by whoever worked it out. It lives here because a weak
	 * table would never release a schema that its own codec refers to.
	 */
	readonly derived: Map<unknown, unknown>;
};

export type SchemaOf<Kind extends Schema["kind"]> = Schema & { readonly kind: Kind };
