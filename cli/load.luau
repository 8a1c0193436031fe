--!strict
-- Loads a game's namespace modules on a simulated server, and writes what `Bytelane.compile()` returns.
-- The request is made by generate.ts.
local fs = require("@lune/fs")
local process = require("@lune/process")
local serde = require("@lune/serde")
local stdio = require("@lune/stdio")
local testing = require("../testing")

local request = serde.decode("json", fs.readFile(process.args[1]))
local compilers: { () -> string } = {}
local namespaces = 0

-- Each copy of Bytelane is handed here as it loads, wherever the game keeps it.
local function adopt(library: any): any
	local adopted = table.clone(library)
	adopted.useCompiled = function() end
	adopted.defineNamespace = function(...: any): any
		namespaces += 1
		if table.find(compilers, library.compile) == nil then
			table.insert(compilers, library.compile)
		end
		return library.defineNamespace(...)
	end
	return setmetatable(adopted, {
		-- ByteNet has a `defineNamespace` of its own. It is made only when it is read, and 0.1.0 has none.
		__index = function(_, key: any): any
			local member = library[key]
			if key == "ByteNet" and member ~= nil then
				adopted.ByteNet = adopt(member)
				return adopted.ByteNet
			end
			return member
		end,
	})
end

local globals: { [string]: any } = { adoptBytelane = adopt }
local world = testing.createWorld({ place = request.place, runScripts = false, globals = globals })
local server = world.server

local function make(spec: any, parent: any)
	local instance = parent == server.game and parent:FindFirstChildOfClass(spec.className)
	if not instance then
		-- A class that is newer than Lune still has to hold its children.
		local known, made = pcall(server.create, spec.className, { Source = spec.source })
		instance = if known then made else server.create("Folder")
	end
	instance.Name = spec.name
	instance.Parent = parent
	for _, child in spec.children do
		make(child, instance)
	end
end

-- Siblings may share a name, so every one of them is followed.
local function findAll(path: { string }): { any }
	local found = { server.game }
	for _, name in path do
		local parents = found
		found = {}
		for _, parent in parents do
			for _, child in parent:GetChildren() do
				if child.Name == name then
					table.insert(found, child)
				end
			end
		end
	end
	return found
end

local function findModules(path: { string }): { any }
	local modules = {}
	for _, instance in findAll(path) do
		if instance:IsA("ModuleScript") then
			table.insert(modules, instance)
		end
	end
	return modules
end

local function find(path: { string }): any
	local found = findModules(path)
	if #found ~= 1 then
		error(`{#found} ModuleScripts are named {table.concat(path, ".")}. Give each a name of its own.`, 0)
	end
	return found[1]
end

-- Gives a module a `require` that also knows the paths which only darklua can follow.
local function followPaths(module: any, engineRequire: (any) -> any): (any) -> any
	local targets = request.requires[module:GetFullName()]
	return function(written: any): any
		local target = targets[written]
		if type(target) == "string" then
			error(target, 0)
		end
		return engineRequire(if target then find(target) else written)
	end
end
globals.followPaths = followPaths

local function isBytelane(instance: any): boolean
	return instance:IsA("ModuleScript")
		and instance:FindFirstChild("compiler") ~= nil
		and string.find(instance.Source, "useCompiled", 1, true) ~= nil
end

-- How Luau and the simulator word a global, a member or a service that is not there.
local ABSENCES = { "attempt to index nil", "attempt to call a nil", "attempt to call missing", "is not a valid" }
local ADVICE = "If it works in Studio, move what fails out of the modules that your namespaces require."

-- And how they word a child that is not there, of an Instance that is hardly used for anything but its children.
local MISSING_CHILDREN = {
	"is not a valid member of Folder ",
	"is not a valid member of ModuleScript ",
	"is not a valid member of Replicated",
	"is not a valid member of Server",
	"Unable to require",
	"Infinite yield possible",
}
local REMEDY = if request.place
	then 'the Rojo project. If it is only in the place, give it a "$path" in the project.'
	else "the sourcemap. It must be in a service that is synced, and not in an excluded parent."
local hasBytelane = false

local function mentions(message: string, phrases: { string }): boolean
	for _, phrase in phrases do
		if string.find(message, phrase, 1, true) then
			return true
		end
	end
	return false
end

local function load(module: any)
	local loaded, problem = pcall(server.require, module)
	if loaded then
		return
	end
	-- This file's own lines in the traceback would tell the user nothing.
	local message = string.gsub(tostring(problem), "\n +[^\n]*[/\\]load:%d+[^\n]*", "")
	if string.find(message, ":1: [^\n]*U%+feff") then
		message ..= "\nThat is a byte-order mark, which Rojo leaves in a script. Save the file as UTF-8 without one."
	end
	if not hasBytelane then
		message ..= `\nBytelane is not in {REMEDY}`
	elseif mentions(message .. table.concat(server.warnings), MISSING_CHILDREN) then
		message ..= `\nWhat {module:GetFullName()} looks for is not in {REMEDY}`
	elseif mentions(message, ABSENCES) then
		message ..= `\n{module:GetFullName()} ran in Bytelane's simulator, which has only a part of Roblox. {ADVICE}`
	end
	error(message, 0)
end

local succeeded, problem = pcall(function()
	for _, service in request.services or {} do
		make(service, server.game)
	end
	for _, instance in server.game:GetDescendants() do
		if isBytelane(instance) then
			hasBytelane = true
			instance.Source = `return adoptBytelane((function() {instance.Source}\nend)())`
		elseif instance:IsA("ModuleScript") and request.requires[instance:GetFullName()] then
			instance.Source = `local require = followPaths(script, require); {instance.Source}`
		end
	end
	-- What was written before is never run, so it may be stale, from another release or half merged.
	if request.out then
		-- In converted output, its copy may be yet to come.
		if #findModules(request.out) == 0 then
			local holder = table.clone(request.out)
			local name = table.remove(holder)
			server.create("ModuleScript", { Name = name, Parent = findAll(holder)[1] })
		end
		find(request.out).Source = "return {}"
	end
	for _, path in request.modules do
		load(find(path))
	end
	if #compilers ~= 1 then
		local several =
			"They use more than one copy of Bytelane. Compile each copy's modules with a command of its own."
		error(if #compilers == 0 then "The modules did not call Bytelane.defineNamespace." else several, 0)
	end
	fs.writeFile(request.resultFile, server.run(compilers[1]))
end)

if not succeeded then
	stdio.ewrite(table.concat({ tostring(problem), table.unpack(server.warnings) }, "\n"))
	process.exit(1)
end
print(namespaces)
