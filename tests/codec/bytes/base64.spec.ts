/// <reference types="@rbxts/testez/globals" />
import { fromBase64, toBase64 } from "../../../src/codec/bytes/base64";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { seededRandom } from "../../support/seededRandom";

export = () => {
	it("spells the test vectors of RFC 4648", () => {
		["", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"].forEach((text, length) => {
			expect(toBase64(buffer.fromstring("--foobar"), 2, length)).to.equal(text);
			expect(buffer.tostring(fromBase64(text))).to.equal("foobar".sub(1, length));
		});
	});

	it("reads back any bytes, with line breaks anywhere", () => {
		const random = seededRandom(2);
		for (const length of $range(0, 100)) {
			const bytes = random.bytes(length);
			const text = toBase64(bytes, 0, length);
			expectEqual(fromBase64(text), bytes);
			expectEqual(fromBase64(text.gsub(".", (digit) => digit + random.pick(["", "\n", "\r\n"]))[0]), bytes);
		}
	});

	it("refuses invalid text by position", () => {
		expectError(() => fromBase64("Zm9v!mFy"), "position 5", "0x21");
		expectError(() => fromBase64("Zm9vY"), "position 5", "lone");
		expectError(() => fromBase64("Zg"), "position 3", "padding is missing");
		expectError(() => fromBase64("Zg="), "position 4", "padding is missing");
		expectError(() => fromBase64("Zm9v="), "position 5", "unexpected padding");
		expectError(() => fromBase64("Zg==Zg=="), "position 5", "after the padding");
		expectError(() => fromBase64("Zh=="), "position 2", "unused bits");
		expectError(() => fromBase64("Zm9="), "position 3", "unused bits");
	});

	it("never reads the same bytes from text with one bit flipped", () => {
		const random = seededRandom(3);
		for (const length of $range(1, 24)) {
			const bytes = random.bytes(length);
			const text = toBase64(bytes, 0, length);
			for (const bit of $range(0, text.size() * 8 - 1)) {
				const damaged = buffer.fromstring(text);
				buffer.writebits(damaged, bit, 1, 1 - buffer.readbits(damaged, bit, 1));
				const [isRead, read] = pcall(fromBase64, buffer.tostring(damaged));
				expect(isRead && buffer.tostring(read) === buffer.tostring(bytes)).to.equal(false);
			}
		}
	});
};
