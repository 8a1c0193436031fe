import Bytelane from "../../src";
import { fromHex } from "../support/fromHex";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";

export type AnyType = Bytelane.DataType<unknown>;

const ROWS = 11;

export function hex(bytes: buffer): string {
	return buffer.tostring(bytes).gsub(".", (byte) => "%02x".format(byte.byte()[0]))[0];
}

export function bytesOf(digits: string): buffer {
	return buffer.fromstring(fromHex(digits));
}

export function sizeOf(dataType: AnyType, value: unknown): number {
	return buffer.len(Bytelane.encode(dataType, value)[0]);
}

export function roundTrip<T>(dataType: Bytelane.DataType<T>, value: unknown): T {
	const [bytes, references] = Bytelane.encode(dataType as AnyType, value);
	return Bytelane.decode(dataType, bytes, references);
}

/** A table with keys that TypeScript's literals cannot have. */
export function entries(...pairList: Array<[unknown, unknown]>): Map<unknown, unknown> {
	return new Map(pairList);
}

interface Placement {
	readonly dataType: AnyType;
	readonly wrap: (value: unknown) => unknown;
	/** What errors call the value. */
	readonly path: string;
}

/** Alone, as a field, in a list and as a field in a list: each has code of its own. */
export function placementsOf(dataType: AnyType): Placement[] {
	const row = Bytelane.struct({ before: Bytelane.bool, field: dataType });
	const repeated = (value: unknown) => table.create(ROWS, value as defined);
	return [
		{ dataType, wrap: (value) => value, path: "the value" },
		{ dataType: row, wrap: (field) => ({ before: true, field }), path: "field" },
		{ dataType: Bytelane.array(dataType), wrap: repeated, path: "[1]" },
		{ dataType: Bytelane.array(row), wrap: (field) => repeated({ before: true, field }), path: "[1].field" },
	];
}

export function expectBecomes(dataType: AnyType, value: unknown, expected: unknown): void {
	for (const { dataType: whole, wrap, path } of placementsOf(dataType)) {
		expectEqual(roundTrip(whole, wrap(value)), wrap(expected), path);
	}
}

export function expectKept(dataType: AnyType, ...values: defined[]): void {
	for (const value of values) expectBecomes(dataType, value, value);
}

/** Wherever it is placed, the value is refused with its path and then `problem`. */
export function expectRefused(dataType: AnyType, value: defined, problem: string): void {
	for (const { dataType: whole, wrap, path } of placementsOf(dataType)) {
		expectError(() => Bytelane.encode(whole, wrap(value))[0], `encode: ${path} ${problem}`);
	}
}

export function expectEncodeError(dataType: AnyType, value: unknown, message: string): void {
	expectError(() => Bytelane.encode(dataType, value)[0], `encode: ${message}`);
}

export function expectDecodeError(dataType: AnyType, digits: string, reason: string): void {
	expectError(() => Bytelane.decode(dataType, bytesOf(digits)), "decode: ", reason);
}
