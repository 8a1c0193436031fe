--!strict
-- roblox-ts turns `...` into an array, which loses trailing nils and whatever follows a hole. These keep the count.
type Args = { n: number, [number]: any }
type Function = (...any) -> ...any

local function spread(args: Args?): ...any
	if args then
		return table.unpack(args, 1, args.n)
	end
	return
end

return {
	NO_ARGS = { n = 0 } :: Args,
	pack = table.pack,
	spread = spread,
	variadic = function(body: (Args) -> Args?): Function
		return function(...)
			return spread(body(table.pack(...)))
		end
	end,
	variadicAfter = function(body: (any, Args) -> Args?): Function
		return function(first, ...)
			return spread(body(first, table.pack(...)))
		end
	end,
	guarded = function(check: (string) -> (), name: string, body: Function): Function
		return function(...)
			check(name)
			return body(...)
		end
	end,
	call = function(callee: Function, args: Args): Args
		return table.pack(callee(table.unpack(args, 1, args.n)))
	end,
	callAfter = function(callee: Function, first: any, args: Args): Args
		return table.pack(callee(first, table.unpack(args, 1, args.n)))
	end,
	protectedCall = function(callee: Function, onError: Function, args: Args): Args
		return table.pack(xpcall(callee, onError, table.unpack(args, 1, args.n)))
	end,
	rest = function(args: Args): Args
		return table.pack(table.unpack(args, 2, args.n))
	end,
	prepend = function(first: any, args: Args): Args
		return table.pack(first, table.unpack(args, 1, args.n))
	end,
}
