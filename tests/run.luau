-- Usage: lune run tests/run.luau <place> [path filter]
local process = require("@lune/process")
local Testing = require("../build/dev/testing")

local place, filter = process.args[1], process.args[2]
if place == nil then
	print("Usage: lune run tests/run.luau <place> [path filter]")
	process.exit(2)
end

local host = Testing.createHost(place)
local runSpecs = host.require("ReplicatedStorage.tests.support.runSpecs").runSpecs

-- Lune ends quietly, with status 0, once its last thread yields for good. A spec that does so must fail the run.
local task = require("@lune/task")
local TIME_LIMIT = 30 * 60
task.delay(TIME_LIMIT, function()
	print(`The specs did not finish in {TIME_LIMIT} seconds`)
	process.exit(1)
end)

process.exit(if runSpecs(host.find("ReplicatedStorage.tests"), filter) then 0 else 1)
