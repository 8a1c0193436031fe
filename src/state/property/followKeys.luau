--!strict
--!native
--!optimize 2

-- roblox-ts turns `...` into a table at once, which forgets trailing nils. A nil key must not name the table above it.
local function followKeys(start: any, step: (any, unknown) -> any): (...unknown) -> unknown
	return function(...: unknown): unknown
		local part = start
		for position = 1, select("#", ...) do
			part = step(part, (select(position, ...)))
		end
		return part.api
	end
end

return followKeys
