--!strict
-- Starts the simulated Studio that the tests and the benchmark drive. Arguments: its place, then the plugin's model.
local process = require("@lune/process")
local testing = require("./build/studio/testing") :: any

testing.createHost(process.args[1]).require("ReplicatedStorage.studio.serve").serve(process.args[2])
