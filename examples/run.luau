--!strict
-- Usage: lune run examples/run.luau <place>
local process = require("@lune/process")
local Testing = require("../build/dev/testing")

local example = Testing.createHost(process.args[1]).require("ReplicatedStorage.examples.runner.main")
process.exit(if example.main() then 0 else 1)
