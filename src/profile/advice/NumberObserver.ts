//!native
//!optimize 2
import { integer } from "../../codec/schema/numbers";
import { primitives } from "../../codec/schema/primitives";
import { bitsFor } from "../../codec/stream/codes";
import type { List } from "../../codec/stream/lists";
import { MAX_SAFE_INTEGER, varintSize } from "../../codec/stream/varint";
import type { Observer, Suggestion } from "./Observer";
import { roundOutward } from "./roundOutward";

// Larger numbers are mostly ids and times, of whose range a sample says little.
const LARGEST_RANGE = 1e7;

const rounding = buffer.create(4);

export class NumberObserver implements Observer {
	public count = 0;
	private weight = 0;
	private min = math.huge;
	private max = -math.huge;
	private areWhole = true;
	private areSingle = true;
	/** The count when the range last grew, and how often it has. */
	private grownAt = 0;
	private growths = 0;
	private unsignedBytes = 0;
	private signedBytes = 0;

	public see(values: List, count: number, weight: number): void {
		for (const row of $range(1, count)) this.add(values[row], weight);
	}

	public add(value: unknown, weight: number): void {
		if (!typeIs(value, "number")) return;
		this.count += 1;
		this.weight += weight;
		if (value < this.min || value > this.max) {
			this.min = math.min(this.min, value);
			this.max = math.max(this.max, value);
			this.grownAt = this.count;
			this.growths += 1;
		}
		if (this.areSingle) {
			buffer.writef32(rounding, 0, value);
			this.areSingle = buffer.readf32(rounding, 0) === value;
		}
		if (!this.areWhole) return;
		this.areWhole = value % 1 === 0 && math.abs(value) <= MAX_SAFE_INTEGER;
		if (!this.areWhole) return;
		this.unsignedBytes += varintSize(math.abs(value)) * weight;
		this.signedBytes += varintSize(value < 0 ? -2 * value - 1 : 2 * value) * weight;
	}

	/** A number that never changed says nothing of its range. */
	public suggest(): Suggestion | undefined {
		return this.min < this.max ? this.narrowest() : undefined;
	}

	/** The type that takes any number like those seen. */
	public roomy(): "varint" | "float32" | "float64" {
		return this.areWhole ? "varint" : this.areSingle ? "float32" : "float64";
	}

	/** The smallest type that loses nothing of the values. */
	public narrowest(): Suggestion {
		const { min, max, weight } = this;
		if (!this.areWhole) {
			const [code, bits] = this.areSingle ? (["float32", 32] as const) : (["float64", 64] as const);
			return {
				code,
				dataType: primitives[code],
				width: 0,
				bits: bits * weight,
				seen: `numbers that a ${code} holds exactly`,
			};
		}
		const seen = `whole numbers from ${"%d".format(min)} to ${"%d".format(max)}`;
		// Values in no order widen their range a few times, and mostly early. A counter or a clock goes on doing so.
		const isGrowing = this.growths > 3 * math.log(this.count) && this.grownAt > 0.9 * this.count;
		// A range for the UserIds of Studio's test players, which are -1, -2 and so on, would refuse every real one.
		const mayBeTestPlayers = min < 0 && max <= 0;
		if (isGrowing || mayBeTestPlayers || min === max || math.max(max, -min) > LARGEST_RANGE) {
			const [code, bytes] =
				min >= 0 ? (["varuint", this.unsignedBytes] as const) : (["varint", this.signedBytes] as const);
			return {
				code,
				dataType: primitives[code],
				width: 0,
				bits: bytes * 8,
				seen: isGrowing ? `${seen}, and their range still grew` : seen,
				caveat: mayBeTestPlayers
					? "If they are the UserIds of test players, real ones will take 5 bytes each."
					: undefined,
			};
		}
		const low = min >= 0 ? 0 : roundOutward(min);
		// A round number, unless that would take another bit.
		const high = math.min(roundOutward(max), low + 2 ** bitsFor(max - low + 1) - 1);
		const width = bitsFor(high - low + 1);
		return { code: `integer(${low}, ${high})`, dataType: integer(low, high), width, bits: width * weight, seen };
	}
}
