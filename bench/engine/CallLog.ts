//!native
//!optimize 2
import type { LeanInstance } from "./createInstance";

/** A remote call, with arguments of its own. */
export interface Call<Route> {
	route: Route;
	/** The player at the client's end. `undefined` stands for all of them. */
	player?: LeanInstance;
	payload: unknown;
	second: unknown;
	third: unknown;
	fourth: unknown;
	fifth: unknown;
}

// Marks among the slots. Every other table is taken apart, so none of these can be an argument.
const BUFFER = {};
const TABLE = {};
const END = {};

/**
 * Takes down remote calls of up to five arguments. A library may reuse a buffer or a table as soon as it has fired it,
 * so `write` copies them; but into storage that it keeps, so that a sender's time holds no allocation of the engine's.
 */
export function createCallLog<Route>() {
	const slots = new Array<unknown>();
	let slotCount = 0;
	let bytes = buffer.create(2 ** 16);
	let byteCount = 0;

	function writeBytes(value: buffer): number {
		const length = buffer.len(value);
		if (byteCount + length > buffer.len(bytes)) {
			const grown = buffer.create(2 * (byteCount + length));
			buffer.copy(grown, 0, bytes);
			bytes = grown;
		}
		buffer.copy(bytes, byteCount, value, 0, length);
		byteCount += length;
		return length;
	}

	function writeValue(value: unknown) {
		const at = slotCount;
		slotCount = at + 1;
		if (type(value) === "table") {
			slots[at] = TABLE;
			for (const [key, entry] of value as Map<unknown, unknown>) {
				writeValue(key);
				writeValue(entry);
			}
			slots[slotCount] = END;
			slotCount += 1;
		} else if (type(value) === "buffer") {
			slots[at] = BUFFER;
			slots[at + 1] = writeBytes(value as buffer);
			slotCount = at + 2;
		} else {
			slots[at] = value;
		}
	}

	function write(
		route: Route,
		player: LeanInstance | undefined,
		payload: unknown,
		a?: unknown,
		b?: unknown,
		c?: unknown,
		d?: unknown,
	) {
		const at = slotCount;
		const count = d !== undefined ? 4 : c !== undefined ? 3 : b !== undefined ? 2 : a !== undefined ? 1 : 0;
		slots[at] = route;
		slots[at + 1] = player ?? false;
		slots[at + 2] = count;
		slotCount = at + 3;
		writeValue(payload);
		if (count === 0) return;
		writeValue(a);
		if (count === 1) return;
		writeValue(b);
		if (count > 2) writeValue(c);
		if (count > 3) writeValue(d);
	}

	let slotsRead = 0;
	let bytesRead = 0;

	function readValue(): unknown {
		const slot = slots[slotsRead++];
		if (slot === BUFFER) {
			const copy = buffer.create(slots[slotsRead++] as number);
			buffer.copy(copy, 0, bytes, bytesRead, buffer.len(copy));
			bytesRead += buffer.len(copy);
			return copy;
		}
		if (slot !== TABLE) return slot;
		const copy = new Map<unknown, unknown>();
		while (slots[slotsRead] !== END) {
			const key = readValue();
			copy.set(key, readValue());
		}
		slotsRead += 1;
		return copy;
	}

	/** Empties the log, and returns how many bytes of buffers it held. */
	function drain(take: (call: Call<Route>) => void): number {
		while (slotsRead < slotCount) {
			const route = slots[slotsRead++] as Route;
			const player = (slots[slotsRead++] as LeanInstance | false) || undefined;
			const count = slots[slotsRead++] as number;
			const payload = readValue();
			const rest: unknown[] = [];
			for (const position of $range(1, count)) rest[position - 1] = readValue();
			take({ route, player, payload, second: rest[0], third: rest[1], fourth: rest[2], fifth: rest[3] });
		}
		const drained = byteCount;
		slotCount = slotsRead = byteCount = bytesRead = 0;
		return drained;
	}

	return { write, drain };
}
