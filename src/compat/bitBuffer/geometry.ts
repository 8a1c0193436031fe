//!native
//!optimize 2

import { alignedCFrame, alignedOrientation } from "../../codec/bytes/orientation";
import { readerOf, rewindingReaderOf, writerOf } from "./accessors";
import { refuse } from "./checks";
import { appendFloat32, takeFloat32 } from "./floats";
import { appendBits, takeBits } from "./stream";
import type { Binders, BitStream, Geometry } from "./types";

// No aligned rotation has this id, since its right and up would be the same direction.
const FULL_MATRIX = 0;

function appendVector2(stream: BitStream, value: Vector2): void {
	appendFloat32(stream, value.X);
	appendFloat32(stream, value.Y);
}

function takeVector2(stream: BitStream, name: string): Vector2 {
	return new Vector2(takeFloat32(stream, name), takeFloat32(stream, name));
}

function appendVector3(stream: BitStream, value: Vector3): void {
	appendFloat32(stream, value.X);
	appendFloat32(stream, value.Y);
	appendFloat32(stream, value.Z);
}

function takeVector3(stream: BitStream, name: string): Vector3 {
	return new Vector3(takeFloat32(stream, name), takeFloat32(stream, name), takeFloat32(stream, name));
}

function appendUDim(stream: BitStream, value: UDim): void {
	appendFloat32(stream, value.Scale);
	appendBits(stream, 32, value.Offset);
}

function takeUDim(stream: BitStream, name: string): UDim {
	const scale = takeFloat32(stream, name);
	const offset = takeBits(stream, 32, name);
	return new UDim(scale, offset < 2 ** 31 ? offset : offset - 2 ** 32);
}

function appendCFrame(stream: BitStream, value: CFrame): void {
	const id = alignedOrientation(value);
	appendBits(stream, 8, id ?? FULL_MATRIX);
	if (id !== undefined) return appendVector3(stream, value.Position);
	const components = [...value.GetComponents()];
	for (const component of components) appendFloat32(stream, component);
}

function takeCFrame(stream: BitStream, name: string): CFrame {
	const id = takeBits(stream, 8, name);
	const x = takeFloat32(stream, name);
	const y = takeFloat32(stream, name);
	const z = takeFloat32(stream, name);
	if (id !== FULL_MATRIX) return alignedCFrame(id, x, y, z) ?? refuse(name, `${id} is not an orientation`);
	// prettier-ignore
	return new CFrame(
		x, y, z,
		takeFloat32(stream, name), takeFloat32(stream, name), takeFloat32(stream, name),
		takeFloat32(stream, name), takeFloat32(stream, name), takeFloat32(stream, name),
		takeFloat32(stream, name), takeFloat32(stream, name), takeFloat32(stream, name),
	);
}

export const geometry: Binders<Geometry> = {
	writeVector2: writerOf("Vector2", appendVector2),
	readVector2: readerOf(8, takeVector2),

	writeVector3: writerOf("Vector3", appendVector3),
	readVector3: readerOf(12, takeVector3),

	writeCFrame: writerOf("CFrame", appendCFrame),
	readCFrame: rewindingReaderOf(takeCFrame),

	writeUDim: writerOf("UDim", appendUDim),
	readUDim: readerOf(8, takeUDim),

	writeUDim2: writerOf("UDim2", (stream, value) => {
		appendUDim(stream, value.X);
		appendUDim(stream, value.Y);
	}),
	readUDim2: readerOf(16, (stream, name) => new UDim2(takeUDim(stream, name), takeUDim(stream, name))),

	writeRay: writerOf("Ray", (stream, value) => {
		appendVector3(stream, value.Origin);
		appendVector3(stream, value.Direction);
	}),
	readRay: readerOf(24, (stream, name) => new Ray(takeVector3(stream, name), takeVector3(stream, name))),

	writeRect: writerOf("Rect", (stream, value) => {
		appendVector2(stream, value.Min);
		appendVector2(stream, value.Max);
	}),
	readRect: readerOf(16, (stream, name) => new Rect(takeVector2(stream, name), takeVector2(stream, name))),

	writeRegion3: writerOf("Region3", (stream, value) => {
		const centre = value.CFrame.Position;
		const reach = value.Size.div(2);
		appendVector3(stream, centre.sub(reach));
		appendVector3(stream, centre.add(reach));
	}),
	readRegion3: readerOf(24, (stream, name) => new Region3(takeVector3(stream, name), takeVector3(stream, name))),
};
