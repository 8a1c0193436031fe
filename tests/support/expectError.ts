/** Fails unless `body` raises an error that contains each of the plain substrings. Returns the message. */
export function expectError(body: () => unknown, ...substrings: Array<string>): string {
	const [returned, thrown] = pcall(body);
	if (returned) error(`Expected an error containing "${substrings.join('" and "')}", but there was none`, 2);
	const message = tostring(thrown);
	for (const substring of substrings) {
		if (message.find(substring, 1, true)[0] === undefined) {
			error(`Expected an error containing "${substring}", got: ${message}`, 2);
		}
	}
	return message;
}
