--!strict
--!native
--!optimize 2

-- In Luau for the annotation, which roblox-ts cannot emit: with it native code reads a component four times as fast.
local function putVectors(
	target: buffer,
	byteAt: number,
	rows: { any },
	key: any,
	count: number,
	refusesNaN: boolean
): boolean
	for row = 1, count do
		-- A local of its own for the row: a temporary would share the annotated register and drop out of native code.
		local holder = rows[row]
		local value: Vector3 = if key == nil then rows[row] else holder[key]
		if typeof(value) ~= "Vector3" or (value ~= value and refusesNaN) then
			return false
		end
		buffer.writef32(target, byteAt, value.X)
		buffer.writef32(target, byteAt + 4, value.Y)
		buffer.writef32(target, byteAt + 8, value.Z)
		byteAt += 12
	end
	return true
end

return putVectors
