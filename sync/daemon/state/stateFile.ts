import { closeSync, constants, openSync, readFileSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { PESDE_FOLDER } from "../disk/fileNames";
import { patiently } from "../disk/patiently";
import { writeAtomically } from "../disk/writeAtomically";
import { hasCode, messageOf, UserError } from "../errors";
import { idSchema, placeSchema } from "../net/parseMessage";

// One JSON value a line: a header, then records that each replace the earlier ones about the same thing.
// Appending keeps the cost of an edit the same in a place of any size.
// Each version only adds. Version 2 has suffixes of `init` files, the stamps of folders, and former entries.
// Version 3 adds the stem `.pesde`, and keeps a former entry for each instance that has had a path.
const STATE_VERSION = 3;

const headerSchema = z.object({ place: placeSchema.optional(), extension: z.string().optional() });
const entrySchema = z.object({
	id: idSchema,
	parent: idSchema,
	name: z.string(),
	className: z.string(),
	/** The name of its folder, and of its file up to the suffix. */
	stem: z
		.string()
		.regex(/^[^./][^/]*$/)
		.or(z.literal(PESDE_FOLDER)),
	/** Such as `.server.luau` or `/init.lua`. Absent if it has no file. */
	suffix: z
		.string()
		.regex(/^(\/init\.)?[.\w]+$/)
		.optional(),
	/** Of the text that both sides last had. Absent if they never agreed. */
	hash: z.string().optional(),
	/** Whether that text was written on disk, so that the place has it only if it has been saved since. */
	isFromDisk: z.boolean().optional(),
	/** Of the last texts that were replaced on disk, newest first. Another branch may still have one of them. */
	earlier: z.array(z.string()).optional(),
	/** The `folderStamp` of its folder, if it is not a script. */
	stamp: z.string().optional(),
});
const recordSchema = z.union([
	z.object({ put: entrySchema }),
	z.object({ drop: idSchema }),
	z.object({ orphan: z.string(), hash: z.string().optional() }),
	z.object({ former: z.string(), entry: entrySchema.optional() }),
]);

export type Header = z.infer<typeof headerSchema>;
export type Entry = Readonly<z.infer<typeof entrySchema>>;
export type StateRecord = z.infer<typeof recordSchema>;

export function damagedState(file: string, detail: string): UserError {
	return new UserError(
		`${file} is damaged (${detail}). Delete it to start afresh: files that differ from Studio are kept as copies.`,
	);
}

export function readState(file: string): { header: Header; records: StateRecord[] } {
	let text: string;
	try {
		text = patiently(() => readFileSync(file, "utf8"));
	} catch (error) {
		if (hasCode(error, "ENOENT")) return { header: {}, records: [] };
		throw error;
	}
	// What follows the last newline is a record that a crash cut short.
	const lines = text.split("\n").slice(0, -1);
	const parseLine = <T>(schema: z.ZodType<T>, index: number): T => {
		try {
			return schema.parse(JSON.parse(lines[index] ?? ""));
		} catch (error) {
			throw damagedState(file, `line ${index + 1}${error instanceof SyntaxError ? `: ${messageOf(error)}` : ""}`);
		}
	};
	const { version } = parseLine(z.object({ version: z.int().min(1) }), 0);
	if (version > STATE_VERSION) {
		throw new UserError(
			`${file} was written by a newer bytelane-sync (state version ${version}). Update this one.`,
		);
	}
	return {
		header: parseLine(headerSchema, 0),
		records: lines.slice(1).map((_, index) => parseLine(recordSchema, index + 1)),
	};
}

export function writeState(file: string, header: Header, records: StateRecord[]): void {
	const lines = [{ version: STATE_VERSION, ...header }, ...records].map((value) => `${JSON.stringify(value)}\n`);
	writeAtomically(file, lines.join(""));
}

/** Adds records to the state. It keeps the file open until it is closed, and opens it again when next needed. */
export class StateAppender {
	private descriptor?: number;

	constructor(private readonly file: string) {}

	/** Does nothing if the file has been deleted, since a record without a header could not be read. */
	append(record: StateRecord): void {
		try {
			this.descriptor ??= patiently(() => openSync(this.file, constants.O_WRONLY | constants.O_APPEND));
			writeFileSync(this.descriptor, `${JSON.stringify(record)}\n`);
		} catch (error) {
			if (!hasCode(error, "ENOENT")) throw error;
		}
	}

	close(): void {
		const { descriptor } = this;
		this.descriptor = undefined;
		if (descriptor !== undefined) closeSync(descriptor);
	}
}
