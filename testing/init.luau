--!strict
-- The testing kit's typed entry. It loads the engine, which roblox-ts compiled for a DataModel, from the file system.
local fs = require("@lune/fs")
local luau = require("@lune/luau")

-- Lune has no types for these.
type Instance = any
type Datatype = any

type Stop = () -> ()

export type NetworkConditions = {
	latency: number?,
	jitter: number?,
	loss: number?,
	burstLoss: number?,
	burstLength: number?,
	clockError: number?,
	loadTime: number?,
	instanceDelay: number?,
	attributeDelay: number?,
	remoteDelay: number?,
}

export type Traffic = { calls: number, bytes: number, dropped: number }

export type Job<T> = { done: boolean, result: T?, failure: string? }

export type ProfileLabels = { counts: { [string]: number }, unbalanced: { string } }

type Run = <Results...>(body: () -> Results..., timeout: number?) -> Results...

export type ActorHandle = { instance: Instance, require: (module: string | Instance) -> any, runParallel: Run }

export type Peer = {
	name: string,
	game: Instance,
	prints: { string },
	warnings: { string },
	errors: { string },
	sent: Traffic,
	received: Traffic,
	find: (path: string) -> Instance,
	require: (module: string | Instance) -> any,
	run: Run,
	spawn: (body: () -> ...any) -> Job<any>,
	create: (className: string, properties: { [string]: any }?) -> Instance,
	addModule: (name: string, source: string, parent: Instance?) -> Instance,
	insert: (modelPath: string, parent: Instance?) -> { Instance },
	runScript: (source: Instance) -> (),
	fire: (instance: Instance, event: string, ...any) -> (),
	addActor: (parent: Instance?) -> ActorHandle,
	timeOut: () -> never,
	loadedModules: () -> { string },
	profileLabels: () -> ProfileLabels,
	threadCount: () -> number,
}

export type Client = Peer & {
	player: Instance,
	localPlayer: Instance,
	replicaOf: (instance: Instance) -> Instance,
	hide: (instance: Instance) -> (),
	show: (instance: Instance) -> (),
	setNetwork: (conditions: NetworkConditions) -> (),
	spawnCharacter: (position: Datatype?) -> Instance,
	removeCharacter: () -> (),
	leave: () -> (),
}

export type RemoteCall = {
	remote: Instance,
	reliable: boolean,
	direction: "toServer" | "toClient",
	client: Client,
	args: { n: number, [number]: any },
	bytes: number,
}

export type TrafficSample = { from: number, to: number, sent: { [string]: number }, received: { [string]: number } }

export type TrafficRecording = {
	samples: () -> { TrafficSample },
	toSvg: (title: string?) -> string,
	save: (path: string, title: string?) -> (),
}

export type MessagingConditions = {
	delay: number?,
	jitter: number?,
	loss: number?,
	duplicates: number?,
	failures: number?,
	counting: ("deliveries" | "publishes")?,
}

export type MessagingCounts = { published: number, delivered: number, overLimit: number, refused: number }

export type Publish = { jobId: string, topic: string, data: any }

export type Messaging = {
	counts: MessagingCounts,
	set: (conditions: MessagingConditions) -> (),
	outage: (seconds: number) -> (),
	-- The function returns false, seconds or nothing.
	intercept: (interceptor: (publish: Publish) -> ...any) -> Stop,
}

export type DataStoreConditions = {
	latency: number?,
	jitter: number?,
	failures: number?,
	reruns: number?,
	unsupported: ("raise" | "nil")?,
}

export type DataStoreCounts = {
	reads: number,
	writes: number,
	reruns: number,
	failed: number,
	queued: number,
	refused: number,
}

export type DataStoreCall = { jobId: string, method: string, store: string, scope: string, key: string? }

export type StoredVersion = {
	value: any,
	userIds: { number },
	metadata: { [string]: any },
	jobId: string?,
	time: number,
}

export type DataStores = {
	counts: DataStoreCounts,
	set: (conditions: DataStoreConditions) -> (),
	outage: (seconds: number) -> (),
	-- The function returns "failBefore", "failAfter", seconds or nothing.
	intercept: (interceptor: (call: DataStoreCall) -> ...any) -> Stop,
	read: (store: string, key: string, scope: string?) -> any,
	write: (store: string, key: string, value: any, scope: string?) -> (),
	history: (store: string, key: string, scope: string?) -> { StoredVersion },
}

export type ClassExtension = {
	methods: { [string]: any }?,
	getters: { [string]: any }?,
	events: { string }?,
}

export type SavedPlace = { services: { unknown } }

export type WorldOptions = {
	place: (string | SavedPlace | Instance)?,
	seed: number?,
	network: NetworkConditions?,
	messaging: MessagingConditions?,
	dataStores: DataStoreConditions?,
	jobId: string?,
	signals: ("immediate" | "deferred")?,
	mode: ("play" | "edit" | "teamEdit" | "headless")?,
	studio: boolean?,
	studioAccess: boolean?,
	runScripts: boolean?,
	native: ("server" | "marked" | "all" | "none")?,
	echo: boolean?,
	classes: { [string]: ClassExtension }?,
	globals: { [string]: any }?,
}

export type ShutdownOptions = { reason: string?, playersLeave: ("before" | "after")? }

export type World = {
	server: Peer,
	messaging: Messaging,
	dataStores: DataStores,
	errors: { string },
	addServer: (options: WorldOptions?) -> World,
	recordTraffic: (peer: Peer?) -> TrafficRecording,
	clients: () -> { Client },
	addPlayer: (name: string?, userId: number?) -> Client,
	step: (frames: number?) -> (),
	advance: (seconds: number) -> (),
	stepUntil: (condition: () -> any, timeout: number?) -> (),
	now: () -> number,
	setFrameRate: (rate: number) -> (),
	setNetwork: (conditions: NetworkConditions) -> (),
	-- The function returns false, seconds or nothing.
	intercept: (interceptor: (call: RemoteCall) -> ...any) -> Stop,
	savedPlace: () -> SavedPlace,
	close: () -> (),
	shutDown: (options: ShutdownOptions?) -> (),
	crash: () -> (),
	status: () -> "open" | "closing" | "closed",
}

export type Host = { game: Instance, find: (path: string) -> Instance, require: (module: string | Instance) -> any }

type Kit = {
	createWorld: (options: WorldOptions?) -> World,
	createHost: (placePath: string) -> Host,
	useNativeVectors: () -> (),
	runFile: (path: string) -> any,
	datatypes: { [string]: Datatype },
	task: {
		spawn: (body: any, ...any) -> thread,
		defer: (body: any, ...any) -> thread,
		delay: (seconds: number?, body: any, ...any) -> thread,
		wait: (seconds: number?) -> number,
		cancel: (thread: thread) -> (),
	},
}

local here = string.gsub(string.gsub(debug.info(1, "s"), "%.luau$", ""), "[/\\]init$", "")

-- In the package the compiled engine is in dist/, beside a copy of this file.
if not fs.isFile(`{here}/engine/init.luau`) then
	assert(fs.isDir(`{here}/../dist/testing/engine`), "The testing kit is not built: run `npm run build`")
	return (require("./dist/testing") :: any) :: Kit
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

return runtime.import(nil, locate("engine")) :: Kit
