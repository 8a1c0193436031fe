import { datatypes } from "./datatypes";

const WORD = 2 ** 32;

/** Roblox's `Random`, with another sequence: this is the sfc32 generator. */
export class SeededRandom {
	private a = 0;
	private b: number;
	private c: number;
	private counter = 1;

	constructor(seed: number) {
		this.b = math.floor(seed) % WORD;
		this.c = math.floor(seed / WORD) % WORD;
		// Near seeds give near values at first.
		for (const _ of $range(1, 15)) this.nextWord();
	}

	NextNumber(min = 0, max = 1): number {
		const fraction = (bit32.rshift(this.nextWord(), 11) * WORD + this.nextWord()) / 2 ** 53;
		return min + fraction * (max - min);
	}

	NextInteger(min: number, max: number): number {
		const [low] = math.modf(math.min(min, max));
		const [high] = math.modf(math.max(min, max));
		return math.min(low + math.floor(this.NextNumber() * (high - low + 1)), high);
	}

	NextUnitVector(): Vector3 {
		const height = this.NextNumber(-1, 1);
		const angle = this.NextNumber(0, 2 * math.pi);
		const radius = math.sqrt(1 - height * height);
		return datatypes.Vector3.new(radius * math.cos(angle), radius * math.sin(angle), height) as Vector3;
	}

	Shuffle(list: Array<defined>): void {
		for (const last of $range(list.size() - 1, 1, -1)) {
			const other = this.NextInteger(0, last);
			[list[last], list[other]] = [list[other], list[last]];
		}
	}

	/** Draws nothing for a chance of 0, so that a fault that is off does not change a seed's other draws. */
	happens(chance: number): boolean {
		return chance > 0 && this.NextNumber() < chance;
	}

	Clone(): SeededRandom {
		return table.clone(this);
	}

	private nextWord(): number {
		const word = (this.a + this.b + this.counter) % WORD;
		this.counter = (this.counter + 1) % WORD;
		this.a = bit32.bxor(this.b, bit32.rshift(this.b, 9));
		this.b = (this.c * 9) % WORD;
		this.c = (bit32.lrotate(this.c, 21) + word) % WORD;
		return word;
	}
}
