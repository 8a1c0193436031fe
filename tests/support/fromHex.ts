/** Returns the bytes that hexadecimal digits spell. Spaces are for the reader. */
export function fromHex(digits: string): string {
	return digits.gsub(" ", "")[0].gsub("..", (pair) => string.char(tonumber(pair, 16)!))[0];
}
