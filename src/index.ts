import { decode, encode } from "./codec/encoding";
import { enumeration, literal, oneOf, union } from "./codec/schema/choices";
import { array, lazy, map, optional, set, struct, tuple } from "./codec/schema/containers";
import { flags } from "./codec/schema/flags";
import { integer, quantized, quantizedVec3 } from "./codec/schema/numbers";
import { primitives } from "./codec/schema/primitives";
import { enumItem, instanceOf } from "./codec/schema/roblox";
import type * as schemas from "./codec/schema/Schema";
import { bounded, transform } from "./codec/schema/wrappers";
import { createBitBuffer } from "./compat/bitBuffer/createBitBuffer";
import { defineFormat } from "./storage/defineFormat";

const Bytelane = table.freeze({
	...primitives,
	integer,
	quantized,
	quantizedVec3,
	literal,
	enumeration,
	flags,
	union,
	oneOf,
	struct,
	tuple,
	array,
	map,
	set,
	optional,
	lazy,
	bounded,
	transform,
	enumItem,
	instanceOf,

	encode,
	decode,
	defineFormat,

	BitBuffer: createBitBuffer,
});

// eslint-disable-next-line @typescript-eslint/no-namespace -- the only way to give `export =` its types
declare namespace Bytelane {
	type DataType<T> = schemas.DataType<T>;
	type Infer<Type> = schemas.Infer<Type>;
}

export = Bytelane;
