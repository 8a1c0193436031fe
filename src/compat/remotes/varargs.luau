--!strict
--!native
--!optimize 2
-- This is Luau because roblox-ts turns `...` into a table at once, which forgets trailing nils.

type Values = { [any]: any }

local function packing(handle: (self: unknown, values: Values) -> ...any): (unknown, ...any) -> ...any
	return function(self, ...)
		return handle(self, table.pack(...))
	end
end

local function firing(wrapper: unknown, most: number, send: (Values) -> (), otherwise: (...any) -> ()): (...any) -> ()
	return function(self, ...)
		if self == wrapper and select("#", ...) <= most then
			send({ ... })
		else
			otherwise(self, ...)
		end
	end
end

local function firingTo(
	wrapper: unknown,
	most: number,
	send: (Values, any) -> (),
	otherwise: (...any) -> ()
): (...any) -> ()
	return function(self, player, ...)
		if self == wrapper and select("#", ...) <= most then
			send({ ... }, player)
		else
			otherwise(self, player, ...)
		end
	end
end

local function callWith(callback: (...any) -> ...any, values: Values, count: number, player: any): Values
	if player == nil then
		return table.pack(callback(table.unpack(values, 1, count)))
	end
	return table.pack(callback(player, table.unpack(values, 1, count)))
end

local function waitFor(connectOnce: (listener: (...any) -> ()) -> any): () -> ...any
	return function()
		local thread = coroutine.running()
		local connection = connectOnce(function(...)
			if coroutine.status(thread) == "suspended" then
				task.spawn(thread, ...)
			end
		end)
		local values = table.pack(coroutine.yield())
		-- The game may have resumed the thread itself, to give up waiting.
		connection:Disconnect()
		return table.unpack(values, 1, values.n)
	end
end

local function forwarding(method: (...any) -> ...any, target: unknown): (...any) -> ...any
	return function(_, ...)
		return method(target, ...)
	end
end

return {
	forwarding = forwarding,
	waitFor = waitFor,
	packing = packing,
	firing = firing,
	firingTo = firingTo,
	callWith = callWith,
}
