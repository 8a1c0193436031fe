import type { Codec } from "./Codec";
import { type CodecSource, runtimeCodecOf } from "./codecSource";
import type { Schema } from "./schema/Schema";

/** A schema that a namespace uses, and how to give it another codec. */
export interface LiveCodec {
	readonly name: string;
	readonly schema: Schema;
	readonly use: (codec: Codec) => void;
	/** Whether its values travel as whole messages, as those of packets and queries do. */
	readonly isMessage?: boolean;
}

// By namespace, so that one which is reloaded in edit mode replaces its old self.
const byNamespace = new Map<string, readonly LiveCodec[]>();
let source: CodecSource = runtimeCodecOf;
let onBound: ((codec: LiveCodec) => void) | undefined;

/** The codec that a member of this schema would get now. */
export const liveCodecOf: CodecSource = (schema) => source(schema);

export function bindCodecs(namespaceName: string, codecs: readonly LiveCodec[]): void {
	byNamespace.set(namespaceName, codecs);
	for (const codec of codecs) {
		onBound?.(codec);
		codec.use(source(codec.schema));
	}
}

export function allLiveCodecs(): LiveCodec[] {
	const all = new Array<LiveCodec>();
	for (const [, codecs] of byNamespace) for (const codec of codecs) all.push(codec);
	return all;
}

/** Changes the codec of every schema in use, now and later. `notice` is told of each. */
export function swapCodecs(codecOf: CodecSource, notice: (codec: LiveCodec) => void): void {
	[source, onBound] = [codecOf, notice];
	for (const [namespaceName, codecs] of byNamespace) bindCodecs(namespaceName, codecs);
}
