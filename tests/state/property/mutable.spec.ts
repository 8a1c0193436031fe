/// <reference types="@rbxts/testez/globals" />
import { KINDS } from "../../../src/codec/schema/kinds";
import { primitives } from "../../../src/codec/schema/primitives";
import type { DataType } from "../../../src/codec/schema/Schema";
import { isMutable } from "../../../src/state/property/value/tables";
import type { Bytelane } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { countTo, propertyGame } from "../../support/networkGames";
import { randomValue } from "../../support/randomValue";
import { schemaOf } from "../../support/schemaOf";
import { seededRandom } from "../../support/seededRandom";

const newFont = (index = 0) => new Font(`rbxasset://fonts/families/F${index}.json`);
const embolden = (font: Font) => ((font as { Weight: Enum.FontWeight }).Weight = Enum.FontWeight.Bold);

/** The members of all datatypes that have a data type. */
// prettier-ignore
const MEMBERS = [
	"X", "Y", "Z", "R", "G", "B", "Position", "Rotation", "Number", "Name", "Color", "Scale", "Offset", "Width", "Height",
	"Origin", "Direction", "Min", "Max", "CFrame", "Size", "Keypoints", "UnixTimestamp", "UnixTimestampMillis", "Time",
	"DelayTime", "RepeatCount", "Reverses", "EasingStyle", "EasingDirection", "Family", "Weight", "Style", "Bold",
	"Density", "Friction", "Elasticity", "FrictionWeight", "ElasticityWeight", "Top", "Bottom", "Left", "Right", "Front", "Back",
];

const PLACES: [string, (B: Bytelane) => DataType<unknown>, (font: Font) => unknown, (value: never) => Font][] = [
	["font", (B) => B.font, (font) => font, (font: Font) => font],
	["a list", (B) => B.array(B.font), (font) => [font], (list: Font[]) => list[0]],
	["auto", (B) => B.auto, (font) => ({ font }), ({ font }: { font: Font }) => font],
	["unknown", (B) => B.unknown, (font) => ({ font }), ({ font }: { font: Font }) => font],
];

export = () => {
	for (const [place, typeFor, wrap, unwrap] of PLACES) {
		it(`sends a Font in ${place} that was changed in place, and gives out only copies`, () => {
			const { onServer, onClient, settle } = propertyGame<unknown>((B) => ({
				value: typeFor(B),
				default: wrap(newFont(1)),
			}));
			const font = newFont();
			const weights = () => [onServer, onClient].map((side) => unwrap(side.get() as never).Weight);
			for (const _ of countTo(2)) onServer.set(wrap(font));
			settle();
			embolden(font);
			for (const side of [onServer, onClient]) embolden(unwrap(side.get() as never));
			expectEqual(weights(), [Enum.FontWeight.Regular, Enum.FontWeight.Regular]);
			onServer.set(wrap(font));
			settle();
			expectEqual(weights(), [Enum.FontWeight.Bold, Enum.FontWeight.Bold]);
		});
	}

	it("sends a Font that was changed in place as a key", () => {
		const { onServer, onClient, settle } = propertyGame((B) => ({
			value: B.set(B.font),
			default: new Set<Font>(),
		}));
		const fonts = countTo(20).map(newFont);
		for (const _ of countTo(2)) onServer.set(new Set(fonts));
		embolden(fonts[0]);
		onServer.set(new Set(fonts));
		settle();
		expect([...onClient.get()].filter((font) => font.Weight === Enum.FontWeight.Bold).size()).to.equal(1);
	});

	it("copies each datatype that has a member which can be set, and no other", () => {
		const random = seededRandom(1);
		for (const [name, dataType] of pairs(primitives)) {
			const luauType = KINDS[schemaOf(dataType).kind].luauType;
			if (luauType === undefined || luauType === luauType.lower() || luauType === "Instance") continue;
			const [value, other] = countTo(2).map(() => randomValue(dataType, random) as Record<string, unknown>);
			const canBeSet = MEMBERS.some((member) => pcall(() => (value[member] = other[member]))[0]);
			expectEqual(isMutable(value), canBeSet, name);
		}
	});
};
