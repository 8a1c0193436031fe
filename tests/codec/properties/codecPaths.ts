import { type CodecSource, createCodecSource, runtimeCodecOf } from "../../../src/codec/codecSource";
import { completeCodec } from "../../../src/codec/completeCodec";

/** One way to get codecs. All ways must write the same bytes, read the same values and refuse the same input. */
export interface CodecPath {
	readonly name: string;
	readonly codecOf: CodecSource;
	/** Its readers only refuse, and leave it to the runtime to say why. */
	readonly givesNoReasons?: boolean;
}

export const runtimePath: CodecPath = { name: "runtime", codecOf: runtimeCodecOf };

/** Treats a single value as a column of one, which shows that the forms for single values change nothing. */
export const columnPath: CodecPath = {
	name: "columns",
	codecOf: createCodecSource((_, { bits, bytes, tail, memory, scratch, write, read }) =>
		completeCodec({ bits, bytes, tail, memory, scratch, write, read }),
	),
};
