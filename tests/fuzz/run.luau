-- Usage: lune run tests/fuzz/run.luau <place> <seconds> <first seed>
local process = require("@lune/process")
local Testing = require("../../build/dev/testing")

local fuzz = Testing.createHost(process.args[1]).require("ReplicatedStorage.tests.fuzz.main")
process.exit(if fuzz(tonumber(process.args[2]), tonumber(process.args[3])) then 0 else 1)
