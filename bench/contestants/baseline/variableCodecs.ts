//!native
//!optimize 2
import { STANCES } from "../../workloads/values";
import type { Hit, Item, Order, Unit } from "../../workloads/values";
import type { Codec } from "./Codec";
import { writeUnits } from "./vectorWriters";

export const small: Codec<Hit> = {
	write: (bytes, at, value) => {
		const { weapon } = value;
		const length = weapon.size();
		buffer.writeu16(bytes, at, value.target);
		buffer.writef32(bytes, at + 2, value.damage);
		buffer.writeu8(bytes, at + 6, value.critical ? 1 : 0);
		buffer.writeu8(bytes, at + 7, length);
		buffer.writestring(bytes, at + 8, weapon);
		return at + 8 + length;
	},
	read: (bytes, at) => {
		const length = buffer.readu8(bytes, at + 7);
		const value = {
			target: buffer.readu16(bytes, at),
			damage: buffer.readf32(bytes, at + 2),
			critical: buffer.readu8(bytes, at + 6) === 1,
			weapon: buffer.readstring(bytes, at + 8, length),
		};
		return $tuple(value, at + 8 + length);
	},
};

export const inventory: Codec<Item[]> = {
	write: (bytes, at, rows) => {
		buffer.writeu16(bytes, at, rows.size());
		at += 2;
		for (const row of rows) {
			const { name, expires, enchantments } = row;
			const length = name.size();
			buffer.writeu32(bytes, at, row.id);
			buffer.writeu16(bytes, at + 4, row.count);
			buffer.writef32(bytes, at + 6, row.durability);
			buffer.writeu8(bytes, at + 10, length);
			buffer.writeu8(bytes, at + 11, enchantments.size());
			buffer.writeu8(bytes, at + 12, expires === undefined ? 0 : 1);
			buffer.writestring(bytes, at + 13, name);
			at += 13 + length;
			if (expires !== undefined) {
				buffer.writeu32(bytes, at, expires);
				at += 4;
			}
			for (const enchantment of enchantments) {
				buffer.writeu16(bytes, at, enchantment);
				at += 2;
			}
		}
		return at;
	},
	read: (bytes, at) => {
		const count = buffer.readu16(bytes, at);
		const rows = new Array<Item>(count);
		at += 2;
		for (const position of $range(1, count)) {
			const start = at;
			const length = buffer.readu8(bytes, start + 10);
			at += 13 + length;
			let expires: number | undefined;
			if (buffer.readu8(bytes, start + 12) === 1) {
				expires = buffer.readu32(bytes, at);
				at += 4;
			}
			const slots = buffer.readu8(bytes, start + 11);
			const enchantments = new Array<number>(slots);
			for (const slot of $range(1, slots)) {
				enchantments[slot - 1] = buffer.readu16(bytes, at);
				at += 2;
			}
			rows[position - 1] = {
				id: buffer.readu32(bytes, start),
				count: buffer.readu16(bytes, start + 4),
				durability: buffer.readf32(bytes, start + 6),
				name: buffer.readstring(bytes, start + 13, length),
				expires,
				enchantments,
			};
		}
		return $tuple(rows, at);
	},
};

// Small enough for Luau to inline.
function readGrid(bytes: buffer, at: number) {
	return vector.create(
		buffer.readu16(bytes, at) * 0.01 - 320,
		buffer.readu16(bytes, at + 2) * 0.01 - 320,
		buffer.readu16(bytes, at + 4) * 0.01 - 320,
	);
}

export const units: Codec<Unit[]> = {
	write: writeUnits,
	read: (bytes, at) => {
		const count = buffer.readu16(bytes, at);
		const rows = new Array<Unit>(count);
		at += 2;
		for (const position of $range(1, count)) {
			const start = at;
			const tag = buffer.readu8(bytes, at + 9);
			let order: Order;
			if (tag === 0) {
				order = { kind: "move", goal: readGrid(bytes, at + 10) };
				at += 16;
			} else if (tag === 1) {
				order = {
					kind: "attack",
					target: buffer.readu16(bytes, at + 10),
					power: buffer.readu8(bytes, at + 12),
				};
				at += 13;
			} else {
				order = { kind: "emote", emote: buffer.readu8(bytes, at + 10) };
				at += 11;
			}
			rows[position - 1] = {
				id: buffer.readu16(bytes, start),
				position: readGrid(bytes, start + 2),
				stance: STANCES[buffer.readu8(bytes, start + 8)],
				order,
			};
		}
		return $tuple(rows, at);
	},
};
