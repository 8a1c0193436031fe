import type { createByteNet } from "./compat/byteNet/createByteNet";
import type { ByteNet } from "./compat/byteNet/types";
import { stubOf } from "./loading/loadLater";
import type { warnOfMissingMember } from "./spelling/warnOfMissingMember";

// These two load inside `__index`, which must not yield. Nor do they, as every module has arrived and none waits.
const byteNetOf = stubOf<typeof createByteNet>("compat/byteNet/createByteNet", "createByteNet");
const warnOfMissing = stubOf<typeof warnOfMissingMember>("spelling/warnOfMissingMember", "warnOfMissingMember");

// Not a mapped type such as Readonly: TypeScript crashes on the import of a mapped member that shares a type's name.
export type Library<Members> = Members & {
	/** Bytelane for a game that was written for ByteNet or ByteNet Max. */
	readonly ByteNet: ByteNet<Members>;
};

/** The table that users require: `members`, ByteNet, and a warning for any other name. */
export function createLibrary<Members extends object>(members: Members): Library<Members> {
	// Made when first read, because it puts a folder in ReplicatedStorage that no other game should get.
	let byteNet: ByteNet<Members> | undefined;
	const library = setmetatable(table.clone(members), {
		__index: (_, key) => (key === "ByteNet" ? (byteNet ??= byteNetOf(members)) : warnOfMissing(members, key)),
	});
	return table.freeze(library) as Library<Members>;
}
