//!native
//!optimize 2
import { newMap } from "../../../src/codec/stream/newMap";
import type { Avatar, Character, Entity, Purchase, Receipt, Score } from "../../workloads/values";
import type { Codec } from "./Codec";
import { writeCharacters } from "./vectorWriters";

export const entities: Codec<Entity[]> = {
	write: (bytes, at, rows) => {
		buffer.writeu16(bytes, at, rows.size());
		at += 2;
		for (const row of rows) {
			buffer.writeu8(bytes, at, row.id);
			buffer.writeu8(bytes, at + 1, row.x);
			buffer.writeu8(bytes, at + 2, row.y);
			buffer.writeu8(bytes, at + 3, row.z);
			buffer.writeu8(bytes, at + 4, row.orientation);
			buffer.writeu8(bytes, at + 5, row.animation);
			at += 6;
		}
		return at;
	},
	read: (bytes, at) => {
		const count = buffer.readu16(bytes, at);
		const rows = new Array<Entity>(count);
		at += 2;
		for (const position of $range(1, count)) {
			rows[position - 1] = {
				id: buffer.readu8(bytes, at),
				x: buffer.readu8(bytes, at + 1),
				y: buffer.readu8(bytes, at + 2),
				z: buffer.readu8(bytes, at + 3),
				orientation: buffer.readu8(bytes, at + 4),
				animation: buffer.readu8(bytes, at + 5),
			};
			at += 6;
		}
		return $tuple(rows, at);
	},
};

export const characters: Codec<Character[]> = {
	write: writeCharacters,
	read: (bytes, at) => {
		const count = buffer.readu16(bytes, at);
		const rows = new Array<Character>(count);
		at += 2;
		for (const position of $range(1, count)) {
			rows[position - 1] = {
				id: buffer.readu16(bytes, at),
				position: vector.create(
					buffer.readf32(bytes, at + 2),
					buffer.readf32(bytes, at + 6),
					buffer.readf32(bytes, at + 10),
				),
				velocity: vector.create(
					buffer.readf32(bytes, at + 14),
					buffer.readf32(bytes, at + 18),
					buffer.readf32(bytes, at + 22),
				),
				facing: buffer.readf32(bytes, at + 26),
				health: buffer.readu8(bytes, at + 30),
				grounded: buffer.readu8(bytes, at + 31) === 1,
			};
			at += 32;
		}
		return $tuple(rows, at);
	},
};

export const scores: Codec<Map<number, Score>> = {
	write: (bytes, start, rows) => {
		let at = start + 2;
		for (const [key, row] of rows) {
			buffer.writeu32(bytes, at, key);
			buffer.writeu32(bytes, at + 4, row.points);
			buffer.writeu16(bytes, at + 8, row.kills);
			buffer.writeu16(bytes, at + 10, row.deaths);
			buffer.writeu8(bytes, at + 12, row.ping);
			buffer.writeu8(bytes, at + 13, row.alive ? 1 : 0);
			at += 14;
		}
		buffer.writeu16(bytes, start, (at - start - 2) / 14);
		return at;
	},
	read: (bytes, start) => {
		const count = buffer.readu16(bytes, start);
		const rows = newMap<number, Score>(count);
		const finish = start + 2 + count * 14;
		for (const at of $range(start + 2, finish - 1, 14)) {
			rows.set(buffer.readu32(bytes, at), {
				points: buffer.readu32(bytes, at + 4),
				kills: buffer.readu16(bytes, at + 8),
				deaths: buffer.readu16(bytes, at + 10),
				ping: buffer.readu8(bytes, at + 12),
				alive: buffer.readu8(bytes, at + 13) === 1,
			});
		}
		return $tuple(rows, finish);
	},
};

export const avatars: Codec<Avatar[]> = {
	write: (bytes, at, rows) => {
		buffer.writeu16(bytes, at, rows.size());
		at += 2;
		for (const row of rows) {
			const { stats, look } = row;
			const { tint } = look;
			buffer.writeu16(bytes, at, row.id);
			buffer.writeu16(bytes, at + 2, stats.health);
			buffer.writeu16(bytes, at + 4, stats.mana);
			buffer.writef32(bytes, at + 6, stats.speed);
			buffer.writeu8(bytes, at + 10, look.hat);
			buffer.writeu8(bytes, at + 11, tint.r);
			buffer.writeu8(bytes, at + 12, tint.g);
			buffer.writeu8(bytes, at + 13, tint.b);
			at += 14;
		}
		return at;
	},
	read: (bytes, at) => {
		const count = buffer.readu16(bytes, at);
		const rows = new Array<Avatar>(count);
		at += 2;
		for (const position of $range(1, count)) {
			rows[position - 1] = {
				id: buffer.readu16(bytes, at),
				stats: {
					health: buffer.readu16(bytes, at + 2),
					mana: buffer.readu16(bytes, at + 4),
					speed: buffer.readf32(bytes, at + 6),
				},
				look: {
					hat: buffer.readu8(bytes, at + 10),
					tint: {
						r: buffer.readu8(bytes, at + 11),
						g: buffer.readu8(bytes, at + 12),
						b: buffer.readu8(bytes, at + 13),
					},
				},
			};
			at += 14;
		}
		return $tuple(rows, at);
	},
};

export const purchase: Codec<Purchase> = {
	write: (bytes, at, value) => {
		buffer.writeu16(bytes, at, value.item);
		buffer.writeu8(bytes, at + 2, value.count);
		return at + 3;
	},
	read: (bytes, at) => $tuple({ item: buffer.readu16(bytes, at), count: buffer.readu8(bytes, at + 2) }, at + 3),
};

export const receipt: Codec<Receipt> = {
	write: (bytes, at, value) => {
		buffer.writeu8(bytes, at, value.accepted ? 1 : 0);
		buffer.writeu32(bytes, at + 1, value.price);
		return at + 5;
	},
	read: (bytes, at) =>
		$tuple({ accepted: buffer.readu8(bytes, at) === 1, price: buffer.readu32(bytes, at + 1) }, at + 5),
};
