//!native
//!optimize 2

// In a little-endian word, each byte's high bits move down within the byte and its low bits to the top of the next
// byte. `(word + low * SPREAD) * scale` does that for four bytes at once. Arithmetic costs the interpreter less than
// calls to bit32 would.
const SPREAD = 0xffff;
// `low * scale * SPILL` is what the last byte hands to the next word. The other bytes add a fraction that is below
// 1 − 2^−9, so no sum rounds it up, and the write drops it.
const SPILL = 2 ** -16;

// From this many bytes on, copying a run into lanes pays for itself.
const LANES_FROM = 512;

function copyOf(bytes: buffer, start: number, size: number): buffer {
	const copy = buffer.create(size);
	buffer.copy(copy, 0, bytes, start, size);
	return copy;
}

/** Puts a shifted lane back, and adds its spill to the shifted byte that follows it. */
function restore(bytes: buffer, start: number, lane: buffer, spill: number): void {
	const after = start + buffer.len(lane);
	buffer.copy(bytes, start, lane);
	buffer.writeu8(bytes, after, buffer.readu8(bytes, after) + spill);
}

/** Shifts four lanes of `size` bytes side by side. Sharing one index and one loop is faster interpreted. */
function shiftLanes(bytes: buffer, start: number, size: number, mask: number, scale: number): void {
	const spillScale = scale * SPILL;
	const laneA = copyOf(bytes, start, size);
	const laneB = copyOf(bytes, start + size, size);
	const laneC = copyOf(bytes, start + size * 2, size);
	const laneD = copyOf(bytes, start + size * 3, size);
	let [spillA, spillB, spillC, spillD] = [0, 0, 0, 0];
	for (const at of $range(0, size - 4, 4)) {
		let wordA = buffer.readu32(laneA, at);
		let wordB = buffer.readu32(laneB, at);
		let wordC = buffer.readu32(laneC, at);
		let wordD = buffer.readu32(laneD, at);
		const lowA = wordA & mask;
		const lowB = wordB & mask;
		const lowC = wordC & mask;
		const lowD = wordD & mask;
		wordA = (wordA + lowA * SPREAD) * scale + spillA;
		wordB = (wordB + lowB * SPREAD) * scale + spillB;
		wordC = (wordC + lowC * SPREAD) * scale + spillC;
		wordD = (wordD + lowD * SPREAD) * scale + spillD;
		spillA = lowA * spillScale;
		spillB = lowB * spillScale;
		spillC = lowC * spillScale;
		spillD = lowD * spillScale;
		buffer.writeu32(laneA, at, wordA);
		buffer.writeu32(laneB, at, wordB);
		buffer.writeu32(laneC, at, wordC);
		buffer.writeu32(laneD, at, wordD);
	}
	restore(bytes, start + size * 3, laneD, spillD);
	restore(bytes, start + size * 2, laneC, spillC);
	restore(bytes, start + size, laneB, spillB);
	restore(bytes, start, laneA, spillA);
}

/** Moves the bits of `count` bytes from `start` on 1 to 7 places towards the end, touching up to four bytes more. */
export function shiftRun(bytes: buffer, start: number, count: number, shift: number): void {
	const mask = ((1 << shift) - 1) * 0x01010101;
	const scale = 1 / (1 << shift);
	const laneSize = count < LANES_FROM ? 0 : count.idiv(16) * 4;

	let spill = 0;
	for (const at of $range(start + laneSize * 4, start + count, 4)) {
		const word = buffer.readu32(bytes, at);
		const low = word & mask;
		buffer.writeu32(bytes, at, (word + low * SPREAD) * scale + spill);
		spill = low * scale * SPILL;
	}
	if (laneSize > 0) shiftLanes(bytes, start, laneSize, mask, scale);
}
