import { runtimeCodecOf } from "../codec/codecSource";
import { FAST_MEMORY } from "../codec/fast/fastCodecOf";
import { LONGEST_FAST } from "../codec/fast/links";
import type { Schema } from "../codec/schema/Schema";
import { isReference, schemasIn } from "../codec/schema/walk";
import { singleBlock } from "./blocks";
import { createFactory, type Factory } from "./emitCodec";
import type { Lines } from "./luau";

// A packet's whole sender and handler. They do what `transport/sending/createSender.ts` and `receiving/handlers.ts` do,
// with the value's code in place of a call, so a change there needs one here and a new `MODULE_VERSION`.

/** A value's code, and what the function around it has to do for that. */
interface Body {
	readonly code: Lines;
	readonly holdsReferences: boolean;
	/** An expression for all that the message builds. */
	readonly memory: string;
	readonly spends: boolean;
	readonly isImpossible: boolean;
}

const only = (isNeeded: boolean, ...lines: Lines): Lines => (isNeeded ? lines : []);

function bodyOf(factory: Factory, schema: Schema, isRead: boolean, giveUp: string): Body {
	const scope = factory.scopeOf(isRead, giveUp);
	const code = singleBlock(scope, { schema, path: [], value: "value" }, 1, !isRead);
	const { spends, isImpossible } = scope;
	const fixedMemory = runtimeCodecOf(schema).memory;
	return {
		code: spends ? [`local memory = ${fixedMemory}`, ...code] : code,
		holdsReferences: schemasIn(schema).some(isReference),
		memory: spends ? "memory" : `${fixedMemory}`,
		spends,
		isImpossible,
	};
}

function emitWrite({ code, holdsReferences, spends }: Body, fixedMemory: number): Lines {
	return [
		"write = function(value: any, bytes: buffer, cursor: number, _: number, writer: any): number",
		[
			`local limit = cursor + ${LONGEST_FAST}`,
			...only(holdsReferences, "local references, reference = writer.references, writer.referenceCount"),
			...code,
			...only(holdsReferences, "writer.referenceCount = reference"),
			...only(spends, `writer.memory += memory - ${fixedMemory}`),
			"return cursor",
		],
		"end,",
	];
}

const JOIN_RUN: Lines = [
	"local runStart = outbox.runStart",
	"local run = cursor - runStart",
	"if run < 128 then",
	["buffer.writeu8(bytes, runStart - 1, run)"],
	"elseif run - length < 128 or run > LONGEST_RUN then",
	["return sendSlowly(value, player)"],
	"else",
	["buffer.writeu16(bytes, runStart - 2, run % 128 + 128 + run // 128 * 256)"],
	"end",
];

const ATTACH_REFERENCES: Lines = [
	"local count = reference - outbox.attached",
	"if count > MOST_FAST_REFERENCES or length > 127 then return sendSlowly(value, player) end",
	"local size = count * INSTANCE_BYTES",
	"buffer.writeu8(bytes, first, count)",
	"outbox.attached = reference",
	"outbox.referenceBytes += size",
	"outbox.limit -= size",
	"if reference > MOST_UNBOXED then outbox.needsSeal = true end",
];

function emitSender({ code, holdsReferences, memory }: Body, hasTail: boolean): Lines {
	const given = [
		"own",
		"outboxes",
		"counts",
		"sendSlowly",
		"id",
		"headBytes",
		"lastByte",
		"runId",
		"mark",
		"LONGEST_RUN",
	];
	if (holdsReferences) given.push("INSTANCE_BYTES", "MOST_UNBOXED", "MOST_FAST_REFERENCES");
	const putHead = "buffer.writeu16(bytes, first - 2, lastByte + length * 256)";
	const send: Lines = [
		"local outbox = if player == nil then own else outboxes[player]",
		"if outbox == nil or surplus ~= nil then return sendSlowly(value, player, surplus) end",
		"local before: number = outbox.cursor",
		"if before >= outbox.limit then return sendSlowly(value, player) end",
		"local bytes: buffer = outbox.buffer",
		`local first = ${holdsReferences ? "" : "if outbox.runId == id then before else "}before + headBytes`,
		`local cursor = first${holdsReferences ? " + 1" : ""}`,
		...only(hasTail, `local limit = first + ${LONGEST_FAST}`),
		...only(holdsReferences, "local references, reference = outbox.references, outbox.attached"),
		...code,
		"local length = cursor - first",
		...(holdsReferences
			? [...ATTACH_REFERENCES, putHead, "outbox.runId = 0"]
			: [
					"if first ~= before then",
					[putHead, "outbox.runId = runId", "outbox.runStart = first"],
					"else",
					JOIN_RUN,
					"end",
				]),
		"if mark then mark(outbox, first) end",
		"local tally = counts",
		"outbox.cursor = cursor",
		"outbox.messages += 1",
		...only(memory !== "0", `outbox.memory += ${memory}`),
		"tally.messagesOut += 1",
		`tally.bytesOut += length${holdsReferences ? " + size - 1" : ""}`,
	];
	return [
		"createSender = function(given: any)",
		[
			...given.map((name) => `local ${name} = given.${name}`),
			"return function(value: any, player: any, surplus: any)",
			send,
			"end",
		],
		"end,",
	];
}

function emitHandler({ code, holdsReferences, memory }: Body): Lines {
	const handle: Lines = [
		"local cursor, value = first, nil",
		...only(
			holdsReferences,
			"if first >= limit then return false end",
			"local count, references, reference = buffer.readu8(bytes, first), source.references, source.referenceCursor",
			"if count > 0 and source.referencesOf ~= bytes then return false end",
			"cursor += 1",
		),
		...code,
		`if cursor ~= limit${holdsReferences ? " or reference ~= source.referenceCursor + count" : ""} then return false end`,
		...only(holdsReferences, "source.referenceCursor = reference"),
		"local tally = counts",
		"tally.messagesIn += 1",
		`tally.bytesIn += limit - first${holdsReferences ? " + count * INSTANCE_BYTES - 1" : ""}`,
		"inlet.messages += 1",
		...only(memory !== "0", `inlet.memory += ${memory}`),
		"target.deliver(value, player)",
		"return true",
	];
	return [
		"createHandler = function(counts: any, target: any, source: any, INSTANCE_BYTES: number)",
		[
			"return function(bytes: buffer, first: number, limit: number, inlet: any, player: any): boolean",
			handle,
			"end",
		],
		"end,",
	];
}

/** The body of the factory of a schema's `CompiledMessage`. Nil for a type that is left to the runtime's links. */
export function emitMessage(schema: Schema): Lines | undefined {
	const { memory, leastBits, tail } = runtimeCodecOf(schema);
	if (memory > FAST_MEMORY || leastBits > (LONGEST_FAST - 1) * 8) return undefined;
	const factory = createFactory();
	const written = bodyOf(factory, schema, false, "return math.huge");
	if (written.isImpossible) return undefined;
	const sent = bodyOf(factory, schema, false, "return sendSlowly(value, player)");
	const functions = [
		`mostMemory = ${written.spends ? FAST_MEMORY : memory},`,
		...emitWrite(written, memory),
		...emitSender(sent, tail !== undefined || !factory.called.isEmpty()),
		...emitHandler(bodyOf(factory, schema, true, "return false")),
	];
	return factory.finish([...only(written.spends, `local MOST_MEMORY = ${FAST_MEMORY}`), "return {", functions, "}"]);
}
