import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";

/** The one form in which texts are compared, written and sent. */
export function normalizeText(text: string): string {
	return text.replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n");
}

export function hashOf(content: string | Buffer): string {
	return createHash("sha256").update(content).digest("hex").slice(0, 32);
}

/** Source code is mostly ASCII, so unmarked UTF-16 shows as a zero in every other byte. */
function detectEncoding(bytes: Buffer): string {
	if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
	if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
	if (!bytes.includes(0)) return "utf-8";
	const zeros = [0, 0];
	for (const [index, byte] of bytes.entries()) if (byte === 0) zeros[index % 2]++;
	const [even, odd] = zeros;
	if (odd * 4 >= bytes.length && even * 8 <= odd) return "utf-16le";
	if (even * 4 >= bytes.length && odd * 8 <= even) return "utf-16be";
	return "utf-8";
}

function whyUndecodable(bytes: Buffer): string {
	const lines = bytes.toString("latin1").split("\n");
	const index = lines.findIndex((line) => line.includes("\0") || !isUtf8(Buffer.from(line, "latin1")));
	return `line ${index + 1} ${lines[index].includes("\0") ? "has a zero byte" : "is not UTF-8"}`;
}

/** Reads UTF-8 or UTF-16. Throws rather than guess a code page, which would corrupt strings unnoticed. */
export function decodeText(bytes: Buffer): string {
	let text: string | undefined;
	try {
		text = new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
	} catch {
		text = undefined;
	}
	if (text === undefined || text.includes("\0")) {
		throw new Error(`its encoding cannot be told (${whyUndecodable(bytes)}); save it as UTF-8`);
	}
	return normalizeText(text);
}
