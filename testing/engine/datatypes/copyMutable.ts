import { roblox } from "../lune";
import type { Constructors } from "./createValue";

const newFont = (roblox as unknown as { Font: Constructors }).Font.new;

/** Roblox passes and stores datatypes by value. That only shows with a Font, whose fields can be set. */
export function copyMutable(value: unknown): unknown {
	return typeIs(value, "Font") ? newFont(value.Family, value.Weight, value.Style) : value;
}
