/** An empty table that shows a list through its metatable, as read-only wrappers do. */
export function readOnlyView<T>(list: T[]): T[] {
	const metatable = { __index: list, __len: () => list.size(), __iter: () => $tuple(next, list) };
	return setmetatable([], metatable as unknown as LuaMetatable<never[]>);
}
