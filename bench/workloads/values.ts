export interface Entity {
	id: number;
	x: number;
	y: number;
	z: number;
	orientation: number;
	animation: number;
}

export interface Hit {
	target: number;
	damage: number;
	critical: boolean;
	weapon: string;
}

export interface Item {
	id: number;
	count: number;
	durability: number;
	name: string;
	expires?: number;
	enchantments: number[];
}

export interface Character {
	id: number;
	position: vector;
	velocity: vector;
	facing: number;
	health: number;
	grounded: boolean;
}

export interface Score {
	points: number;
	kills: number;
	deaths: number;
	ping: number;
	alive: boolean;
}

export interface Avatar {
	id: number;
	stats: { health: number; mana: number; speed: number };
	look: { hat: number; tint: { r: number; g: number; b: number } };
}

export const STANCES = ["idle", "walking", "running", "jumping", "falling"];

/** The range and step of a quantized vector: 16 bits a component, which every contestant's reader can match. */
export const GRID = { min: -320, max: 320, step: 0.01 };

export type Order =
	| { kind: "move"; goal: vector }
	| { kind: "attack"; target: number; power: number }
	| { kind: "emote"; emote: number };

export interface Unit {
	id: number;
	position: vector;
	stance: string;
	order: Order;
}

export interface Purchase {
	item: number;
	count: number;
}

export interface Receipt {
	accepted: boolean;
	price: number;
}
