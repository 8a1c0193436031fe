// Luau's vectors have only X, Y and Z, and no script can give them more.
// prettier-ignore
const MEMBERS = new Set([
	".Magnitude", ".Unit", ":Abs", ":Angle", ":Ceil", ":Cross", ":Dot", ":Floor", ":FuzzyEq", ":Lerp", ":Max", ":Min",
	":Sign",
]);
// prettier-ignore
const KEYWORDS = new Set([
	"and", "do", "else", "elseif", "end", "for", "function", "if", "in", "local", "not", "or", "repeat", "return", "then",
	"until", "while",
]);
// Comments, long strings, members, names and numbers, and the operators that start like a member.
const TOKENS = ["^%-%-%[(=*)%[.-%]%1%]", "^%-%-[^\n]*", "^%[(=*)%[.-%]%1%]", "^[.:]?[%w_]+", "^%.+", "^::", "^."];

const routed = new Map<string, string>();

function endOfToken(source: string, start: number): number {
	const [quote] = source.match("^[\"'`]", start);
	if (quote === undefined) {
		for (const pattern of TOKENS) {
			const [, last] = source.find(pattern, start);
			if (last !== undefined) return last;
		}
	}
	let position = start + 1;
	while (position < source.size() && source.sub(position, position) !== quote) {
		position += source.sub(position, position) === "\\" ? 2 : 1;
	}
	return position;
}

function routeInterpolations(text: string): string {
	return text.gsub("\\?%b{}", (part) => (part.sub(1, 1) === "{" ? route(part) : part))[0];
}

function route(source: string): string {
	const pieces = new Array<string>();
	/** For each open bracket and the level outside them, the piece at which the chain `a.b(c)[d]` being read starts. */
	const chains: Array<number | false> = [false];
	let position = 1;
	let previous = "";
	while (position <= source.size()) {
		const last = endOfToken(source, position);
		const token = source.sub(position, last);
		const level = chains.size() - 1;
		const chain = chains[level];
		position = last + 1;
		pieces.push(token.sub(1, 1) === "`" ? routeInterpolations(token) : token);
		if (token.match("^%s")[0] !== undefined || token.sub(1, 2) === "--") continue;
		const index = pieces.size() - 1;
		if (MEMBERS.has(token) && chain !== false) {
			pieces[chain] = `Vector3.withMembers(${pieces[chain]}`;
			pieces[index] = `)${token}`;
		} else if (token === "(" || token === "[" || token === "{") {
			if (token === "(" && chain === false) chains[level] = index;
			chains.push(false);
		} else if (token === ")" || token === "]" || token === "}") {
			if (level > 0) chains.pop();
		} else if (token.match("^[.:][%a_]")[0] === undefined) {
			const isValue = token.match("^[%a_]")[0] !== undefined && !KEYWORDS.has(token) && previous !== "function";
			chains[level] = isValue ? index : false;
		}
		previous = token;
	}
	return pieces.join("");
}

/** Rewrites `a.b.Unit` as `Vector3.withMembers(a.b).Unit`, and the like, on the same lines and outside plain text. */
export function routeVectorMembers(source: string): string {
	if (!routed.has(source)) {
		const hasMember = [...MEMBERS].some((member) => source.find(member, 1, true)[0] !== undefined);
		routed.set(source, hasMember ? route(source) : source);
	}
	return routed.get(source)!;
}
