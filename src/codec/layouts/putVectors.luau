--!strict
--!native
--!optimize 2

-- In Luau for the annotation, which roblox-ts cannot emit: with it native code reads a component four times as fast.
local function putVectors(target: buffer, byteAt: number, rows: { any }, key: any, count: number, refusesNaN: boolean): boolean
	for row = 1, count do
		local holder, field = rows, row
		if key ~= nil then
			holder, field = rows[row], key
		end
		local value: Vector3 = holder[field]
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
