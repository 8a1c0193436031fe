import type { Range, Schema } from "./Schema";

export interface SizedInteger extends Range {
	readonly bytes: number;
}

const unsigned = (bytes: number): SizedInteger => ({ bytes, min: 0, max: 256 ** bytes - 1 });
const signed = (bytes: number): SizedInteger => ({ bytes, min: -(256 ** bytes) / 2, max: 256 ** bytes / 2 - 1 });

export const SIZED_INTEGERS: Partial<Record<Schema["kind"], SizedInteger>> = {
	uint8: unsigned(1),
	uint16: unsigned(2),
	uint24: unsigned(3),
	uint32: unsigned(4),
	int8: signed(1),
	int16: signed(2),
	int24: signed(3),
	int32: signed(4),
};
