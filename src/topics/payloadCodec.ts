import { crc32 } from "../codec/bytes/crc32";
import { raise } from "../codec/raise";
import { expectList, expectSchema, isSchema } from "../codec/schema/define";
import { signatureOf } from "../codec/schema/fingerprint";
import type { DataType, Schema } from "../codec/schema/Schema";
import { refuseHiddenParts } from "../codec/schema/visibility";
import { isReference, schemasIn } from "../codec/schema/walk";
import { defineFormat, type Format } from "../storage/defineFormat";
import { type Envelope, openEnvelope, sealEnvelope } from "../storage/envelope";
import { findBreakingChange } from "./findBreakingChange";

const UPDATE_ADVICE = "When you change a topic's type, list the old one under `earlier`, or use defineFormat.";

/** Turns a topic's values into the forms of a message, and back. Both raise an error that says what is wrong. */
export interface PayloadCodec {
	/** Nil where messages may be of several types, as with a format. */
	readonly schema?: Schema;
	readonly write: (value: unknown) => Envelope[];
	/** Reads the newest form that this server can. */
	readonly read: (forms: readonly Envelope[]) => unknown;
}

/** Turns values into what a save of one data type or format holds, and back. */
interface FormCodec {
	/** A format has neither of these. */
	readonly schema?: Schema;
	readonly fingerprint?: number;
	readonly write: (value: unknown) => Envelope;
	readonly read: (envelope: Envelope) => unknown;
}

export function checksumOf(text: string): number {
	return crc32(buffer.fromstring(text), 0, text.size());
}

function isFormat(value: unknown): value is Format<unknown> {
	if (!typeIs(value, "table") || isSchema(value)) return false;
	return typeIs(rawget(value, "save"), "function") && typeIs(rawget(value, "load"), "function");
}

function formatCodec(format: Format<unknown>): FormCodec {
	return {
		write: (data) => openEnvelope(format.save(data)),
		read: (envelope) => format.load(sealEnvelope(envelope)),
	};
}

/** What a format raised, without the place and the function that it names, and of a message rather than a save. */
export function reasonOf(raised: unknown, action: "save" | "load"): string {
	const text = tostring(raised);
	const [reason] = text.match(`%f[%w]${action}: (.*)$`);
	return ((reason ?? text) as string)
		.gsub("^the save ", "the message ")[0]
		.gsub("wrote this save%.", "wrote this message.")[0]
		.gsub("cannot be saved%.$", "cannot leave this server.")[0];
}

/** A data type counts as a format's first version, so a game can move a topic to a format with servers running. */
function formCodec(value: unknown, place: string): FormCodec {
	if (isFormat(value)) return formatCodec(value);
	const schema = refuseHiddenParts(expectSchema(value, place), place, true);
	const reference = schemasIn(schema).find(isReference);
	if (reference !== undefined) {
		raise(
			`${place} holds ${reference.kind}, a reference that cannot leave this server. Send an id or a name instead.`,
		);
	}
	const fingerprint = checksumOf(signatureOf(schema));
	return { ...formatCodec(defineFormat([{ value: value as DataType<unknown> }])), schema, fingerprint };
}

/** A format reads every older version by itself. Of plain types, the one that wrote a form reads it. */
function readForm(codecs: readonly FormCodec[], form: Envelope): unknown {
	const current = codecs[codecs.size() - 1];
	if (current.schema === undefined) return current.read(form);
	const writer = codecs.find(({ fingerprint }) => form.version === 1 && form.fingerprint === fingerprint);
	// The format's own errors would speak of saves and entries, which this game has never seen.
	return writer ? writer.read(form) : error(`its schema is not this server's. ${UPDATE_ADVICE}`, 0);
}

/** `earlier` are the topic's values in earlier releases of the game, oldest first. */
export function payloadCodec(name: string, value: unknown, earlier: unknown = []): PayloadCodec {
	const current = formCodec(value, `${name}: the value`);
	if (isFormat(earlier)) raise(`${name}: earlier must be a list, got a format. Put it in a table.`);
	const codecs = expectList(earlier, `${name}: earlier`).map((old, index) => {
		const place = `${name}: entry ${index + 1} of earlier`;
		const codec = formCodec(old, place);
		if (current.schema === undefined) return codec;
		if (codec.schema === undefined)
			raise(`${place} is a format, so the value must be that format with more versions.`);
		const change = findBreakingChange(codec.schema, current.schema, "value");
		if (change !== undefined) {
			raise(`${place} differs by more than added optional fields: ${change}. For that, make the value a format.`);
		}
		return codec;
	});
	codecs.push(current);

	return {
		schema: codecs.size() === 1 ? current.schema : undefined,
		write: (data) => {
			// First, so that a wrong value is explained by today's type.
			const newest = current.write(data);
			return codecs.map((codec) => (codec === current ? newest : codec.write(data)));
		},
		read: (forms) => {
			for (const index of $range(forms.size() - 1, 1, -1)) {
				const [isRead, data] = pcall(readForm, codecs, forms[index]);
				if (isRead) return data;
			}
			return readForm(codecs, forms[0]);
		},
	};
}
