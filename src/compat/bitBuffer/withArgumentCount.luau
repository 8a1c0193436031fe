--!strict
--!native
--!optimize 2

-- roblox-ts turns `...` into a table at once, which forgets trailing nils, so this cannot be TypeScript.
local function withArgumentCount(handle: (count: number, values: { unknown }) -> ()): (...unknown) -> ()
	return function(...: unknown)
		handle(select("#", ...), { ... })
	end
end

return withArgumentCount
