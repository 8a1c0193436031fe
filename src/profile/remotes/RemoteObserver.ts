import { lastPosition, type List } from "../../codec/stream/lists";
import { createShape, isRare, LEAVES, type Shape, Shapes, spellKey } from "../advice/Shapes";

const MOST_SHAPES = 256;
// A client decides how many arguments it sends.
const MOST_ARGUMENTS = 32;
const AUTO = "Bytelane.auto";

/** Keys that come and go are a dictionary's, and a struct would lose the next new one without an error. */
function isDictionary(shape: Shape): boolean {
	const fields = [...shape.fields].map(([, field]) => field);
	return fields.some((field) => isRare(field, shape)) || fields.every(({ count }) => count < shape.count);
}

/** Numbers get no range: these types are pasted unread, and the next profile advises on narrower ones. */
function spellShape(shape: Shape): string {
	const { kind, numbers, item } = shape;
	if (shape.isMixed || kind === undefined) return AUTO;
	if (kind === "number") return `Bytelane.${numbers!.roomy()}`;
	if (kind === "boolean") return "Bytelane.bool";
	if (kind === "list") return `Bytelane.array(${spellShape(item!)})`;
	if (kind !== "record") return `Bytelane.${LEAVES.get(kind)!.kind}`;
	if (isDictionary(shape)) return AUTO;
	const fields = [...shape.fields].map(([name, field]) => `${spellKey(name)} = ${spellAmong(field, shape.count)}`);
	return `Bytelane.struct({ ${fields.sort().join(", ")} })`;
}

/** The type of a shape that had this many chances to be there. */
function spellAmong(shape: Shape, count: number): string {
	const code = spellShape(shape);
	return shape.count === count || code === AUTO ? code : `Bytelane.optional(${code})`;
}

/** The calls that went one way. */
class Calls {
	public count = 0;
	private isTooLong = false;
	private readonly shapes = new Shapes(MOST_SHAPES);
	private readonly positions = new Array<Shape>();

	public see(values: List): void {
		this.count += 1;
		const length = lastPosition(values);
		this.isTooLong ||= length > MOST_ARGUMENTS;
		for (const position of $range(1, math.min(length, MOST_ARGUMENTS))) {
			const shape = (this.positions[position - 1] ??= createShape());
			if (values[position] !== undefined) this.shapes.add(shape, values[position], 1);
		}
	}

	public spell(): string | undefined {
		if (this.count === 0 || this.isTooLong) return undefined;
		const types = this.positions.map((shape) => spellAmong(shape, this.count));
		return types.isEmpty() ? "{}" : `{ ${types.join(", ")} }`;
	}
}

/** Finds the `types` that fit the calls of a wrapped remote. */
export class RemoteObserver {
	public readonly toServer = new Calls();
	public readonly toClient = new Calls();

	/** As Luau. A way that no call went is left out. */
	public spellTypes(): string | undefined {
		const ways = (["toServer", "toClient"] as const).mapFiltered((way) => {
			const code = this[way].spell();
			return code !== undefined ? `${way} = ${code}` : undefined;
		});
		return ways.isEmpty() ? undefined : `{ ${ways.join(", ")} }`;
	}
}
