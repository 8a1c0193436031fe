--!strict
-- Requires a module of a place on a simulated server, and prints the warnings: lune run play.luau <place> <module>
local process = require("@lune/process")
local testing = require("../../testing")

local world = testing.createWorld({ place = process.args[1] })
world.server.require(process.args[2])
world.advance(1)
print(table.concat(world.server.warnings, "\n"))
