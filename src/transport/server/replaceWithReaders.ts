import type { List } from "../../codec/stream/lists";
import type { Channel } from "../Channel";
import { copyFrame, decodeFrame, type Incoming, reopenFrame } from "../Incoming";

/**
 * Swaps the current frame's values for functions that decode them again. A value can take hundreds of times the memory
 * of its bytes, which matters for a message that may be kept until its sender leaves.
 */
export function replaceWithReaders(batch: Incoming, channel: Channel, values: List, count: number): void {
	const frame = copyFrame(batch, batch.start, batch.referencesAfter);
	let decoded: List | undefined;
	const decode = (): List => {
		const [list, , fault] = decodeFrame(reopenFrame(frame), channel, math.huge);
		return list ?? error(`Bytelane: a kept message of ${channel.name} can no longer be read: ${fault}`, 0);
	};
	for (const position of $range(1, count)) values[position] = (): unknown => (decoded ??= decode())[position];
}
