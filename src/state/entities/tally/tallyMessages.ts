import type { Encoded } from "../../../codec/encoding";
import { attributeBytes, type Channel } from "../../../transport";
import { takeHeader, takeRowStart, takeUsualHeader } from "../client/readRow";
import { blobOf } from "../values/Blob";
import type { History } from "../values/History";
import type { Layout } from "../values/Layout";
import type { Timeline } from "../values/Timeline";
import { createBitReader, isAtEnd, takeBits, takeCount, takeNumber } from "../wire/bits";
import { blobCost, takeBlob } from "../wire/blobs";
import { findBases, tallyFirstState, tallyRow, WHOLE } from "./tallyRow";

// These tell a traffic profile where the bytes of a set's messages go (wire/messages.ts). They read each message again,
// so that writing and applying one never count. All take the reliable channel, under which a profile keeps the set.

const IDS = "(ids)";

/** Counts a message that has no rows. */
export function tallyOther(reliable: Channel, message: Encoded): void {
	attributeBytes(reliable, message, 1, () => {});
}

/** A roster is counted when its last part travels. `headBytes` are those in front of that part. */
export function tallyRoster(reliable: Channel, layout: Layout, roster: Encoded, headBytes: number): void {
	attributeBytes(
		reliable,
		roster,
		1,
		(tally) => {
			const reader = createBitReader(roster);
			for (const _ of ["tick", "stamp"]) takeNumber(reader);
			const removals = takeCount(reader);
			if (removals > 0) takeCount(reader);
			for (const _ of $range(1, removals)) {
				for (const _ of ["slot", "age"]) takeCount(reader);
				if (takeBits(reader, 1) === 1) tallyRow(tally, reader, layout, takeHeader(reader, layout), WHOLE);
			}
			while (!isAtEnd(reader) && takeBits(reader, 1) === 1) {
				takeCount(reader);
				if (takeBits(reader, 1) === 1) tally.addBits(IDS, blobCost(blobOf(takeBlob(reader))));
				tallyRow(tally, reader, layout, takeHeader(reader, layout), WHOLE);
				if (takeBits(reader, 1) === 1) tallyFirstState(tally, reader, layout);
			}
		},
		headBytes,
	);
}

/** Counts an unreliable message, while the entities in its slots still have the states that it is told against. */
export function tallyChanges(
	reliable: Channel,
	{ layout, timeline }: { readonly layout: Layout; readonly timeline: Timeline },
	message: Encoded,
	historyIn: (slot: number) => History | undefined,
): void {
	attributeBytes(reliable, message, 1, (tally) => {
		const reader = createBitReader(message);
		for (const _ of ["sequence", "version"]) takeNumber(reader);
		const tick = takeNumber(reader).idiv(2);
		takeNumber(reader);
		const usual = takeUsualHeader(reader);
		let slot = 0;
		while (!isAtEnd(reader)) {
			const [step, header] = takeRowStart(reader, layout, usual);
			slot += step;
			tallyRow(tally, reader, layout, header, findBases(layout, timeline, historyIn(slot), header, tick));
		}
	});
}
