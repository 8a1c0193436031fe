--!strict
--!native
--!optimize 2
-- In Luau for the sake of the `vector` annotations, which roblox-ts cannot emit: native code reads a component
-- several times faster with them.

local function writeCharacters(bytes: buffer, at: number, rows: { any }): number
	buffer.writeu16(bytes, at, #rows)
	at += 2
	for _, row in rows do
		local position: vector, velocity: vector = row.position, row.velocity
		buffer.writeu16(bytes, at, row.id)
		buffer.writef32(bytes, at + 2, position.x)
		buffer.writef32(bytes, at + 6, position.y)
		buffer.writef32(bytes, at + 10, position.z)
		buffer.writef32(bytes, at + 14, velocity.x)
		buffer.writef32(bytes, at + 18, velocity.y)
		buffer.writef32(bytes, at + 22, velocity.z)
		buffer.writef32(bytes, at + 26, row.facing)
		buffer.writeu8(bytes, at + 30, row.health)
		buffer.writeu8(bytes, at + 31, if row.grounded then 1 else 0)
		at += 32
	end
	return at
end

local STANCE_IDS: { [string]: number } = { idle = 0, walking = 1, running = 2, jumping = 3, falling = 4 }

-- Small enough for Luau to inline. Adding a half rounds, as the write truncates.
local function writeGrid(bytes: buffer, at: number, value: vector)
	buffer.writeu16(bytes, at, value.x * 100 + 32000.5)
	buffer.writeu16(bytes, at + 2, value.y * 100 + 32000.5)
	buffer.writeu16(bytes, at + 4, value.z * 100 + 32000.5)
end

local function writeUnits(bytes: buffer, at: number, rows: { any }): number
	buffer.writeu16(bytes, at, #rows)
	at += 2
	for _, row in rows do
		local position: vector, order = row.position, row.order
		local kind = order.kind
		buffer.writeu16(bytes, at, row.id)
		writeGrid(bytes, at + 2, position)
		buffer.writeu8(bytes, at + 8, STANCE_IDS[row.stance])
		if kind == "move" then
			local goal: vector = order.goal
			buffer.writeu8(bytes, at + 9, 0)
			writeGrid(bytes, at + 10, goal)
			at += 16
		elseif kind == "attack" then
			buffer.writeu8(bytes, at + 9, 1)
			buffer.writeu16(bytes, at + 10, order.target)
			buffer.writeu8(bytes, at + 12, order.power)
			at += 13
		else
			buffer.writeu8(bytes, at + 9, 2)
			buffer.writeu8(bytes, at + 10, order.emote)
			at += 11
		end
	end
	return at
end

return { writeCharacters = writeCharacters, writeUnits = writeUnits }
