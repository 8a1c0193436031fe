--!strict
-- Loads the engine, which roblox-ts compiled for a DataModel, from the file system instead.
local fs = require("@lune/fs")
local luau = require("@lune/luau")

local here = string.gsub(string.gsub(debug.info(1, "s"), "%.luau$", ""), "[/\\]init$", "")

-- In the package the compiled engine is in dist/, beside a copy of this file.
if not fs.isFile(`{here}/engine/init.luau`) then
	assert(fs.isDir(`{here}/../dist/testing/engine`), "The testing kit is not built: run `npm run build`")
	return require("./dist/testing") :: any
end

-- Stands in for `script`: compiled code only walks from it by `Parent` and by name.
local function locate(path: string): any
	return setmetatable({ path = path }, {
		__index = function(_, name: string)
			return locate(if name == "Parent" then string.match(path, "^(.*)/") or "" else `{path}/{name}`)
		end,
	})
end

local runtime = {}
local loaded: { [string]: any } = {}

-- A model build gets the roblox-ts runtime from `require`, a package build from `_G[script]`.
local function requireShim(target: any): any
	return if type(target) == "string" then require(target) :: any else runtime
end

function runtime.import(_: unknown, from: any, ...: string): any
	local path = table.concat({ from.path, ... }, "/")
	if loaded[path] == nil then
		local file = if fs.isDir(`{here}/{path}`) then `{here}/{path}/init.luau` else `{here}/{path}.luau`
		local bytecode = luau.compile(`local script, require, _G = ...; {fs.readFile(file)}`, { optimizationLevel = 2 })
		local module = locate(path)
		local chunk = luau.load(bytecode, { debugName = `=testing/{path}`, codegenEnabled = true })
		loaded[path] = chunk(module, requireShim, { [module] = runtime })
	end
	return loaded[path]
end

return runtime.import(nil, locate("engine"))
