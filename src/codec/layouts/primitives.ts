import type { Codec } from "../Codec";
import type { PrimitiveKind, SizedIntegerKind } from "../schema/Schema";
import { KINDS } from "../schema/kinds";
import { boolCodec } from "./bool";
import { cframeCodec, compactCFrameCodec } from "./cframe";
import { constantCodec } from "./choice";
import * as datatypes from "./datatypes";
import { axesCodec, facesCodec } from "./directions";
import { floatCodec } from "./float";
import { instanceCodec, unknownCodec } from "./reference";
import { colorSequenceCodec, numberSequenceCodec } from "./sequence";
import { fontCodec, physicalPropertiesCodec, tweenInfoCodec } from "./settings";
import { sizedIntegerCodec } from "./sizedInteger";
import { buffCodec, stringCodec } from "./text";
import { varintCodec, varuintCodec } from "./varInteger";
import { unitVec3Codec, vec2Codec, vec2int16Codec, vec3Codec, vec3int16Codec } from "./vector";

const sized = (kind: SizedIntegerKind): Codec => sizedIntegerCodec(KINDS[kind].integer!);

/** The codec of each kind that takes no options, but for `auto`, which is made of these. */
export const PRIMITIVE_CODECS: Readonly<Record<Exclude<PrimitiveKind, "auto">, Codec>> = {
	uint8: sized("uint8"),
	uint16: sized("uint16"),
	uint24: sized("uint24"),
	uint32: sized("uint32"),
	int8: sized("int8"),
	int16: sized("int16"),
	int24: sized("int24"),
	int32: sized("int32"),
	varuint: varuintCodec,
	varint: varintCodec,
	float16: floatCodec(2),
	float32: floatCodec(4),
	float64: floatCodec(8),
	bool: boolCodec,
	string: stringCodec,
	buff: buffCodec,
	nothing: constantCodec(undefined),
	unknown: unknownCodec,
	inst: instanceCodec("Instance", true),
	vec2: vec2Codec,
	vec3: vec3Codec,
	vec2int16: vec2int16Codec,
	vec3int16: vec3int16Codec,
	unitVec3: unitVec3Codec,
	cframe: cframeCodec,
	compactCFrame: compactCFrameCodec,
	color3: datatypes.color3Codec,
	brickColor: datatypes.brickColorCodec,
	udim: datatypes.udimCodec,
	udim2: datatypes.udim2Codec,
	ray: datatypes.rayCodec,
	rect: datatypes.rectCodec,
	region3: datatypes.region3Codec,
	numberRange: datatypes.numberRangeCodec,
	numberSequence: numberSequenceCodec,
	colorSequence: colorSequenceCodec,
	dateTime: datatypes.dateTimeCodec,
	tweenInfo: tweenInfoCodec,
	font: fontCodec,
	physicalProperties: physicalPropertiesCodec,
	axes: axesCodec,
	faces: facesCodec,
};
