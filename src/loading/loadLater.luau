--!strict
-- A game loads only the modules that it uses. This is Luau because roblox-ts can import late only through a Promise, and
-- turns `...` into a table that forgets nils.

type Module = { [string]: any }

local library = script.Parent.Parent
-- roblox-ts leaves its runtime here for each module that it imports, and a package's modules need it to.
-- selene: allow(global_usage)
local runtime = _G[script]

-- How many Instances the library has. A build fills it in; without it the wait below lasts until the game has loaded.
local DESCENDANTS = math.huge

-- A loading screen can require the library before all of it has replicated. Importing a module that has arrived never
-- yields, so waiting here lets no later call yield.
if not game:IsLoaded() then
	local runService = game:GetService("RunService")
	while
		runService:IsClient()
		and runService:IsRunning()
		and not game:IsLoaded()
		and #library:GetDescendants() < DESCENDANTS
	do
		task.wait()
	end
end

-- Only code in an Actor may ask. A parallel phase cannot require, so there each feature is loaded at once.
local isInActor = pcall(task.synchronize)

local function loadLater(path: string): () -> Module
	local module: Module?
	return function()
		-- The runtime finds cycles by who imports what, so each import is by a newcomer.
		module = module or runtime.import({}, library, table.unpack(string.split(path, "/")))
		return module :: Module
	end
end

local function stubOf(path: string, ...: string): (...any) -> ...any
	local load, keys = loadLater(path), { ... }
	local real: any
	if isInActor then
		load()
	end
	return function(...)
		if real == nil then
			local found: any = load()
			for _, key in keys do
				found = found[key]
			end
			real = found
		end
		return real(...)
	end
end

return { loadLater = loadLater, stubOf = stubOf }
