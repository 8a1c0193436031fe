import { CommandError } from "../support/CommandError";

/** Replaces what stands between `<!-- bench:key -->` and `<!-- /bench -->` in a page, for each key. */
export function fillPage(page: string, parts: { key: string; text: string }[]): string {
	for (const { key, text } of parts) {
		const opening = `<!-- bench:${key} -->`;
		const start = page.indexOf(opening);
		const end = page.indexOf("<!-- /bench -->", start);
		if (start < 0 || end < 0) throw new CommandError(`The page has no place marked ${opening} ... <!-- /bench -->`);
		page = `${page.slice(0, start)}${opening}\n\n${text}\n\n${page.slice(end)}`;
	}
	return page;
}
