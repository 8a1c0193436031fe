import { raise } from "../raise";
import { show } from "../show";
import { defineType } from "./define";
import { enumNameOf } from "./kinds";
import type { DataType } from "./Schema";

/** An item of one of Roblox's enums, such as `Enum.Material`. It is stored by value, so new items disturb nothing. */
export function enumItem<T extends EnumItem>(enumType: { GetEnumItems(): T[] }): DataType<T> {
	const given: unknown = enumType;
	if (!typeIs(given, "Enum")) raise(`enumItem takes an enum such as Enum.Material, got ${show(given)}.`);
	return defineType({ kind: "enumItem", enum: given, enumName: enumNameOf(given) });
}

/** An Instance of a class or its subclasses. A receiver that cannot see it refuses the message. */
export function instanceOf<ClassName extends keyof Instances>(className: ClassName): DataType<Instances[ClassName]> {
	if (!typeIs(className, "string") || className.size() === 0) {
		raise(`instanceOf takes a class name such as "BasePart", got ${show(className)}.`);
	}
	return defineType({ kind: "instanceOf", className });
}
