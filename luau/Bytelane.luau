--!strict
return require(script.core)
