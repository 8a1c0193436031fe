-- Usage: lune run tests/soak/run.luau <place> <clients> <seconds> <seed>
local process = require("@lune/process")
local Testing = require("../../build/dev/testing")

local args = process.args
local soak = Testing.createHost(args[1]).require("ReplicatedStorage.tests.soak.main")
local passed = soak.main({ clients = tonumber(args[2]), seconds = tonumber(args[3]), seed = tonumber(args[4]) })
process.exit(if passed then 0 else 1)
