--!strict
--!native
--!optimize 2

-- roblox-ts turns `...` into a table, which takes time and cannot tell a nil from nothing.
local function firstAndCount(...: unknown): (unknown, number)
	return (...), select("#", ...)
end

return firstAndCount
