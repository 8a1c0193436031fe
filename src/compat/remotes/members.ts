import { raise } from "../../codec/raise";
import { moveList } from "../../codec/stream/lists";
import { expectSide } from "../shared/expectSide";
import { packing } from "./varargs";
import type { Values } from "./Way";

export type Members = Record<string, unknown>;

/** Makes a method that only the `owner`'s side may call. It returns all that `handle` does. */
export function methodOf(
	wrapper: Members,
	label: string,
	name: string,
	owner: "server" | "client",
	handle: (values: Values) => unknown,
): Callback {
	return packing((target, values) => {
		if (target !== wrapper) raise(`${label}: ${name} was called with a dot. Use a colon, as in remote:${name}().`);
		expectSide(owner, label, name);
		return handle(values);
	});
}

/** Takes the first of a call's arguments out. */
export function takePlayer(values: Values): Player {
	const [player, count] = [values[1] as Player, values.n!];
	moveList(values, 2, count + 1, 1, values);
	values.n = math.max(count - 1, 0);
	return player;
}
