import { crc32 } from "../codec/bytes/crc32";
import { raise } from "../codec/raise";
import { putVarint, takeVarint, varintSize } from "../codec/stream/varint";

/** The version of Bytelane's own layout (docs/format.md), as against the version of a game's schema. */
const LAYOUT_VERSION = 1;
const CHECKSUM_BYTES = 4;
const SMALLEST_SAVE = 1 + 1 + 4 + CHECKSUM_BYTES;

export interface Envelope {
	readonly version: number;
	readonly fingerprint: number;
	readonly payload: buffer;
}

export function sealEnvelope({ version, fingerprint, payload }: Envelope): buffer {
	const checksumAt = 1 + varintSize(version) + 4 + buffer.len(payload);
	const save = buffer.create(checksumAt + CHECKSUM_BYTES);
	buffer.writeu8(save, 0, LAYOUT_VERSION);
	const fingerprintAt = putVarint(save, 1, version);
	buffer.writeu32(save, fingerprintAt, fingerprint);
	buffer.copy(save, fingerprintAt + 4, payload);
	buffer.writeu32(save, checksumAt, crc32(save, 0, checksumAt));
	return save;
}

/** The checksum is tested first, so that damage is never mistaken for a newer version or an edited schema. */
export function openEnvelope(save: buffer): Envelope {
	const checksumAt = buffer.len(save) - CHECKSUM_BYTES;
	if (buffer.len(save) < SMALLEST_SAVE) raise("load: the save is damaged: it is too short.");
	if (buffer.readu32(save, checksumAt) !== crc32(save, 0, checksumAt)) {
		raise("load: the save is damaged: its checksum does not match.");
	}
	if (buffer.readu8(save, 0) !== LAYOUT_VERSION) raise("load: the save was written by a newer version of Bytelane.");
	const [isValid, version, fingerprintAt] = pcall(takeVarint, save, 1) as unknown as LuaTuple<
		[boolean, number, number]
	>;
	if (!isValid || version < 1 || fingerprintAt + 4 > checksumAt)
		raise("load: the save is damaged: its header is invalid.");
	const payload = buffer.create(checksumAt - fingerprintAt - 4);
	buffer.copy(payload, 0, save, fingerprintAt + 4, buffer.len(payload));
	return { version, fingerprint: buffer.readu32(save, fingerprintAt), payload };
}
