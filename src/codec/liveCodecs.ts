import type { Codec } from "./Codec";
import { type CodecSource, runtimeCodecOf } from "./codecSource";
import type { Schema } from "./schema/Schema";

/** A schema that a namespace uses, and how to give it another codec. */
export interface LiveCodec {
	readonly name: string;
	readonly schema: Schema;
	readonly use: (codec: Codec) => void;
}

/** Chooses the codec for a schema in use. */
export type CodecChooser = (name: string, schema: Schema) => ReturnType<CodecSource>;

// By namespace, so that one which is reloaded in edit mode replaces its old self.
const byNamespace = new Map<string, readonly LiveCodec[]>();
let choose: CodecChooser = (_, schema) => runtimeCodecOf(schema);

export function bindCodecs(namespaceName: string, codecs: readonly LiveCodec[]): void {
	byNamespace.set(namespaceName, codecs);
	for (const { name, schema, use } of codecs) use(choose(name, schema));
}

export function allLiveCodecs(): LiveCodec[] {
	const all = new Array<LiveCodec>();
	for (const [, codecs] of byNamespace) for (const codec of codecs) all.push(codec);
	return all;
}

/** Changes the codec of every schema in use, now and later. */
export function swapCodecs(chooser: CodecChooser): void {
	choose = chooser;
	for (const [namespaceName, codecs] of byNamespace) bindCodecs(namespaceName, codecs);
}
