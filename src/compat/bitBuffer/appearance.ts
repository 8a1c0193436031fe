//!native
//!optimize 2

import { readerOf, rewindingReaderOf, writerOf } from "./accessors";
import { appendRun } from "./byteRuns";
import { checkInteger, refuse } from "./checks";
import { appendFloat32, takeFloat32 } from "./floats";
import { appendBits, expectBits, takeBits } from "./stream";
import { takeTerminated } from "./strings";
import type { Appearance, Binders, BitStream } from "./types";

function packColor(color: Color3, name: string): number {
	const red = math.floor(color.R * 255 + 0.5);
	const green = math.floor(color.G * 255 + 0.5);
	const blue = math.floor(color.B * 255 + 0.5);
	if (!(red >= 0 && red <= 255 && green >= 0 && green <= 255 && blue >= 0 && blue <= 255)) {
		refuse(name, `the components must be from 0 to 1, got ${color}`);
	}
	return red * 0x10000 + green * 0x100 + blue;
}

function takeColor(stream: BitStream, name: string): Color3 {
	const packed = takeBits(stream, 24, name);
	return Color3.fromRGB(packed >>> 16, (packed >>> 8) & 255, packed & 255);
}

function takeKeypoints<Keypoint extends defined>(
	stream: BitStream,
	size: number,
	take: (time: number) => Keypoint,
	name: string,
): Keypoint[] {
	const count = takeBits(stream, 32, name);
	// A damaged count must not size the array.
	expectBits(stream, count * size * 8, name);
	const keypoints = new Array<Keypoint>(count);
	for (const position of $range(1, count)) keypoints[position - 1] = take(takeFloat32(stream, name));
	return keypoints;
}

// Listing an enum's items is slow, so each enum is listed once.
const itemsByEnum = new Map<string, Map<number, EnumItem>>();

function itemsOf(enumName: string, name: string): Map<number, EnumItem> {
	let items = itemsByEnum.get(enumName);
	if (items !== undefined) return items;
	const enums = Enum as unknown as Record<string, Enum>;
	const [isKnown, list] = pcall(() => enums[enumName].GetEnumItems());
	if (!isKnown) refuse(name, `there is no enum called "${enumName}"`);
	items = new Map();
	for (const item of list) {
		if (!items.has(item.Value)) items.set(item.Value, item);
	}
	itemsByEnum.set(enumName, items);
	return items;
}

export const appearance: Binders<Appearance> = {
	writeBrickColor: writerOf("BrickColor", (stream, value) => appendBits(stream, 16, value.Number)),
	readBrickColor: readerOf(2, (stream, name) => new BrickColor(takeBits(stream, 16, name))),

	writeColor3: writerOf("Color3", (stream, value, name) => appendBits(stream, 24, packColor(value, name))),
	readColor3: (stream, name) => () => takeColor(stream, name),

	writeColorSequence: writerOf("ColorSequence", (stream, value, name) => {
		const keypoints = value.Keypoints;
		// Packing can raise, so it comes before the first write.
		const colors = keypoints.map((keypoint) => packColor(keypoint.Value, name));
		appendBits(stream, 32, keypoints.size());
		keypoints.forEach((keypoint, index) => {
			appendFloat32(stream, keypoint.Time);
			appendBits(stream, 24, colors[index]);
		});
	}),
	readColorSequence: rewindingReaderOf((stream, name) => {
		const take = (time: number) => new ColorSequenceKeypoint(time, takeColor(stream, name));
		return new ColorSequence(takeKeypoints(stream, 7, take, name));
	}),

	writeNumberRange: writerOf("NumberRange", (stream, value) => {
		appendFloat32(stream, value.Min);
		appendFloat32(stream, value.Max);
	}),
	readNumberRange: readerOf(
		8,
		(stream, name) => new NumberRange(takeFloat32(stream, name), takeFloat32(stream, name)),
	),

	writeNumberSequence: writerOf("NumberSequence", (stream, value) => {
		const keypoints = value.Keypoints;
		appendBits(stream, 32, keypoints.size());
		for (const keypoint of keypoints) {
			appendFloat32(stream, keypoint.Time);
			appendFloat32(stream, keypoint.Value);
			appendFloat32(stream, keypoint.Envelope);
		}
	}),
	readNumberSequence: rewindingReaderOf((stream, name) => {
		// Saves hold the negative envelopes that `NumberSequence.new(-1)` reports, yet a list of keypoints may not.
		const take = (time: number) =>
			new NumberSequenceKeypoint(time, takeFloat32(stream, name), math.max(takeFloat32(stream, name), 0));
		return new NumberSequence(takeKeypoints(stream, 12, take, name));
	}),

	writeEnum: writerOf("EnumItem", (stream, value, name) => {
		checkInteger(name, "item's value", value.Value, 0, 0xffff);
		const [enumName] = tostring(value.EnumType).match("[^.]*$");
		appendRun(stream, `${enumName}\0`);
		appendBits(stream, 16, value.Value);
	}),
	readEnum: rewindingReaderOf((stream, name) => {
		const enumName = takeTerminated(stream, name);
		const value = takeBits(stream, 16, name);
		return itemsOf(enumName, name).get(value) ?? refuse(name, `Enum.${enumName} has no item of value ${value}`);
	}),
};
