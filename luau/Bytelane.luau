--!strict
-- Bytelane: typed binary networking and serialization.
--
-- To the type checker, a data type is the value that it describes: `Bytelane.uint8` is a `number`, and
-- `typeof(Bytelane.struct({ x = Bytelane.uint8 }))` is `{ x: number }`. Where Luau cannot work a type out
-- (`union`, `oneOf`, `enumItem`, `instanceOf`), cast the data type: `Bytelane.oneOf(...) :: A | B`.

export type DataType<T> = T
export type Infer<Type> = Type

export type Disconnect = () -> ()
export type Sender = "both" | "server" | "client"

-- TypeScript leaves out the other side's functions.
export type ServerView<Namespace> = Namespace
export type ClientView<Namespace> = Namespace

type RateLimit = { perSecond: number, burst: number }

type PacketOptions<T> = {
	value: T,
	reliabilityType: ("reliable" | "unreliable" | "sequenced")?,
	from: Sender?,
	rateLimit: RateLimit?,
	drawnWith: string?,
}

export type Packet<T> = {
	-- Client only.
	send: (data: T) -> (),

	-- Server only.
	sendTo: (data: T, player: Player) -> (),
	sendToAll: (data: T) -> (),
	sendToList: (data: T, players: { Player } | { [Player]: true } | { [Player]: boolean }) -> (),
	sendToAllExcept: (data: T, player: Player) -> (),

	-- `player` is the sender on the server, and nil on a client.
	listen: (listener: (data: T, player: Player?) -> ()) -> Disconnect,
	listenOnce: (listener: (data: T, player: Player?) -> ()) -> Disconnect,
	wait: () -> (T, Player?),
	-- For a `for` loop over the messages since the last poll. A nil value is given as `false`.
	poll: () -> () -> (T, Player?),
	disconnectAll: () -> (),
}

type QueryOptions<Request, Response> = {
	request: Request,
	response: Response,
	from: ("client" | "server")?,
	timeout: number?,
	rateLimit: RateLimit?,
	batched: boolean?,
}

export type Query<Request, Response> = {
	-- Client only. Both yield; `tryInvoke` gives `true, response` or `false, reason`, and is typed like `pcall`.
	invoke: (request: Request) -> Response,
	tryInvoke: (request: Request) -> (boolean, Response),

	-- Server only, for a query with `from = "server"`.
	invokeClient: (request: Request, player: Player) -> Response,
	tryInvokeClient: (request: Request, player: Player) -> (boolean, Response),

	-- On the side that is asked. The oldest listener answers. On a client, `player` is nil.
	listen: (handler: (request: Request, player: Player) -> Response) -> Disconnect,
	listenOnce: (handler: (request: Request, player: Player) -> Response) -> Disconnect,
	wait: () -> (Request, Player),
	disconnectAll: () -> (),
}

-- Were `default` a `T`, the new solver would widen `T` to fit it. It is checked when the property is defined.
type PropertyOptions<T> = { value: T, default: any }

-- Luau cannot follow a path. Annotate a part, as in `local coins: PropertyPart<number> = Profile.at("coins")`.
export type PropertyPart<T> = {
	at: (...any) -> any,
	get: () -> T,
	observe: (observer: (value: T) -> ()) -> Disconnect,
	onChange: (observer: (value: T, old: T) -> ()) -> Disconnect,
	observeEntries: (observer: (key: any, value: any, old: any) -> ()) -> Disconnect,
	snapshot: () -> T,
	size: () -> number,
	observeSnapshot: (observer: (value: T) -> ()) -> Disconnect,

	-- Server only.
	set: (value: T) -> (),
	update: (change: (value: T) -> T) -> T,
	insert: (item: any) -> (),
	insertAt: (position: number, item: any) -> (),
	removeAt: (position: number) -> any,
	refreshVisibility: () -> (),
	setShared: (value: T) -> (),
	setFor: (player: Player, value: T) -> (),
	getFor: (player: Player) -> T,
	observeFor: (player: Player, observer: (value: T) -> ()) -> Disconnect,
}

-- One player's value, or a part of it, on the server.
export type PlayerPart<T> = {
	at: (...any) -> any,
	get: () -> T,
	observe: (observer: (value: T) -> ()) -> Disconnect,
	onChange: (observer: (value: T, old: T) -> ()) -> Disconnect,
	observeEntries: (observer: (key: any, value: any, old: any) -> ()) -> Disconnect,
	snapshot: () -> T,
	size: () -> number,
	observeSnapshot: (observer: (value: T) -> ()) -> Disconnect,
	set: (value: T) -> (),
	update: (change: (value: T) -> T) -> T,
	insert: (item: any) -> (),
	insertAt: (position: number, item: any) -> (),
	removeAt: (position: number) -> any,
	refreshVisibility: () -> (),
}

export type Property<T> = {
	at: (...any) -> PropertyPart<any>,
	get: () -> T,
	observe: (observer: (value: T) -> ()) -> Disconnect,
	onChange: (observer: (value: T, old: T) -> ()) -> Disconnect,
	observeEntries: (observer: (key: any, value: any, old: any) -> ()) -> Disconnect,
	snapshot: () -> T,
	size: () -> number,
	observeSnapshot: (observer: (value: T) -> ()) -> Disconnect,
	isReady: () -> boolean,
	waitUntilReady: () -> T,

	-- Server only.
	set: (value: T) -> (),
	update: (change: (value: T) -> T) -> T,
	insert: (item: any) -> (),
	insertAt: (position: number, item: any) -> (),
	removeAt: (position: number) -> any,
	refreshVisibility: () -> (),
	setShared: (value: T) -> (),
	setFor: (player: Player, value: T) -> (),
	getFor: (player: Player) -> T,
	observeFor: (player: Player, observer: (value: T) -> ()) -> Disconnect,
	clearFor: (player: Player) -> (),
	of: (player: Player) -> PlayerPart<T>,
}

type Players = { Player } | { [Player]: boolean }

-- By field: studs a second, or a table of `horizontal`, `up` and `down`.
type Speeds = { [string]: any }

type EntitiesOptions<T> = {
	value: T,
	id: any?,
	rate: number?,
	bytesPerSecond: number?,
	interest: { field: string, radius: number }?,
	smooth: { string }?,
	owned: { fields: { string }, maxSpeed: Speeds? }?,
	drawnWith: string?,
	-- Without this the new solver refuses every call. A misspelt option raises when the entities are defined.
	[string]: any,
}

-- Ids are `any`, since Luau cannot give an option that is left out a type. They are checked when they are used.
export type Audience = { only: Players?, except: Players? }

export type Entities<T> = {
	get: (id: any) -> T?,
	ids: () -> { any },
	getOwner: (id: any) -> Player?,
	-- A client may change only what it owns.
	update: (id: any, fields: { [string]: any }, clear: { string }?) -> (),

	-- Server only.
	set: (id: any, value: T) -> (),
	teleport: (id: any, fields: { [string]: any }, clear: { string }?) -> (),
	remove: (id: any) -> (),
	setFocus: (player: Player, position: (Vector3 | Vector2)?) -> (),
	setAudience: (id: any, audience: Audience?) -> (),
	rewind: (id: any, time: number) -> T?,
	setOwner: (id: any, player: Player?) -> (),
	setMaxSpeed: (id: any, limits: Speeds?) -> (),
	setValidator: (validator: ((id: any, proposed: T, current: T, player: Player, seconds: number) -> boolean)?) -> (),

	-- Client only.
	onAdded: (listener: (id: any, value: T) -> ()) -> Disconnect,
	onChanged: (listener: (id: any, value: T) -> ()) -> Disconnect,
	onRemoved: (listener: (id: any, value: T) -> ()) -> Disconnect,
	onAppeared: (listener: (id: any, value: T) -> ()) -> Disconnect,
	onVanished: (listener: (id: any, value: T) -> ()) -> Disconnect,
	onOwnerChanged: (listener: (id: any, owner: Player?) -> ()) -> Disconnect,
	onCorrected: (listener: (id: any, value: T) -> ()) -> Disconnect,
	sample: ((id: any) -> T?) & ((id: any, field: string) -> any),
	viewTime: () -> number,
}

-- The helpers are `any` because this type also stands for the table that is sent, which has none of them.
type Flags = {
	[string]: boolean,
	pack: any,
	unpack: any,
	set: any,
	unset: any,
	check: any,
}

type FormatVersion = { value: any, migrate: ((previous: any) -> any)? }

export type Format<T> = {
	save: (value: T) -> buffer,
	saveString: (value: T) -> string,
	load: (saved: buffer | string) -> T,
}

export type Topic<T> = {
	-- Neither yields. Delivery is best effort.
	publish: (data: T) -> (),
	publishTo: (data: T, jobId: string) -> (),
	listen: (listener: (data: T, jobId: string) -> ()) -> Disconnect,
}

type Limits = {
	maxBatchBytes: number?,
	bytesPerSecond: number?,
	burstBytes: number?,
	messagesPerSecond: number?,
	maxQueriesInFlight: number?,
	maxDepth: number?,
	maxBatchMemory: number?,
	memoryPerSecond: number?,
	entityBytesPerSecond: number?,
}

export type Violation = {
	player: Player,
	kind: "malformed"
		| "unknownId"
		| "direction"
		| "batchSize"
		| "byteRate"
		| "messageRate"
		| "memory"
		| "rateLimit"
		| "queriesInFlight"
		| "move",
	name: string?,
	message: string,
}

type Traffic = {
	messagesIn: number,
	bytesIn: number,
	messagesOut: number,
	bytesOut: number,
}

type Stats = {
	packets: { [string]: Traffic },
	players: { [Player]: Traffic },
}

type FieldReport = { bytes: number, advice: string? }

type MemberReport = { messages: number, bytes: number, fields: { [string]: FieldReport }, types: string? }

export type ProfileReport = { text: string, members: { [string]: MemberReport } }

type DescribedMessage = { Name: string, Arguments: { any } }

export type BufferReader = {
	Buffer: buffer,
	Cursor: number,
	UsedInstances: { Instance },
	ReadB8: (self: BufferReader) -> { boolean },
	ReadU8: (self: BufferReader) -> number,
	ReadU16: (self: BufferReader) -> number,
	ReadU24: (self: BufferReader) -> number,
	ReadU32: (self: BufferReader) -> number,
	ReadU40: (self: BufferReader) -> number,
	ReadU56: (self: BufferReader) -> number,
	ReadI8: (self: BufferReader) -> number,
	ReadI16: (self: BufferReader) -> number,
	ReadI24: (self: BufferReader) -> number,
	ReadI32: (self: BufferReader) -> number,
	ReadF32: (self: BufferReader) -> number,
	ReadF64: (self: BufferReader) -> number,
	ReadVector2: (self: BufferReader) -> Vector2,
	ReadVector3: (self: BufferReader) -> Vector3,
	ReadCFrame: (self: BufferReader) -> CFrame,
	ReadColor3: (self: BufferReader) -> Color3,
	ReadString: (self: BufferReader, count: number?) -> string,
	ReadInstance: (self: BufferReader) -> Instance,
}

export type BufferWriter = {
	Buffer: buffer,
	Cursor: number,
	UsedInstances: { Instance },
	WriteB8: (self: BufferWriter, ...boolean) -> (),
	WriteU8: (self: BufferWriter, value: number) -> (),
	WriteU16: (self: BufferWriter, value: number) -> (),
	WriteU24: (self: BufferWriter, value: number) -> (),
	WriteU32: (self: BufferWriter, value: number) -> (),
	WriteU40: (self: BufferWriter, value: number) -> (),
	WriteU56: (self: BufferWriter, value: number) -> (),
	WriteI8: (self: BufferWriter, value: number) -> (),
	WriteI16: (self: BufferWriter, value: number) -> (),
	WriteI24: (self: BufferWriter, value: number) -> (),
	WriteI32: (self: BufferWriter, value: number) -> (),
	WriteF32: (self: BufferWriter, value: number) -> (),
	WriteF64: (self: BufferWriter, value: number) -> (),
	WriteVector2: (self: BufferWriter, value: Vector2) -> (),
	WriteVector3: (self: BufferWriter, value: Vector3) -> (),
	WriteCFrame: (self: BufferWriter, value: CFrame) -> (),
	WriteColor3: (self: BufferWriter, value: Color3) -> (),
	WriteString: (self: BufferWriter, value: string, count: number?) -> (),
	WriteInstance: (self: BufferWriter, value: Instance) -> (),
	Fit: (self: BufferWriter) -> (),
}

export type SignalConnection = {
	Disconnect: (self: SignalConnection) -> (),
	Destroy: (self: SignalConnection) -> (),
}

export type RestrictedConnector<T...> = {
	Connect: (self: RestrictedConnector<T...>, listener: (T...) -> ()) -> SignalConnection,
}

export type ReliableEvent<T...> = {
	OnClientEvent: RestrictedConnector<T...>,
	OnServerEvent: RestrictedConnector<(Player, T...)>,
	FireServer: (self: ReliableEvent<T...>, T...) -> (),
	FireClient: (self: ReliableEvent<T...>, player: Player, T...) -> (),
	FireAllClients: (self: ReliableEvent<T...>, T...) -> (),
}

export type RemoteProperty<T> = {
	Get: (self: RemoteProperty<T>) -> T,
	GetFor: (self: RemoteProperty<T>, player: Player) -> T,
	Observe: (self: RemoteProperty<T>, observer: (value: T) -> ()) -> Disconnect,
	Set: (self: RemoteProperty<T>, value: T) -> (),
	SetFor: (self: RemoteProperty<T>, player: Player, value: T) -> (),
	ClearFor: (self: RemoteProperty<T>, player: Player) -> (),
}

export type RemoteFunction<T..., R...> = {
	OnServerInvoke: ((player: Player, T...) -> R...)?,
	InvokeServer: (self: RemoteFunction<T..., R...>, T...) -> R...,
}

type Bolt = {
	ReliableEvent: <T...>(
		name: string,
		serializer: ((writer: BufferWriter, T...) -> ())?,
		deserializer: ((reader: BufferReader) -> T...)?
	) -> ReliableEvent<T...>,
	RemoteProperty: <T>(
		name: string,
		default: T,
		serializer: ((writer: BufferWriter, value: T) -> ())?,
		deserializer: ((reader: BufferReader) -> T)?
	) -> RemoteProperty<T>,
	RemoteFunction: <T..., R...>(name: string) -> RemoteFunction<T..., R...>,
	BufferReader: { fromBuffer: (source: buffer) -> BufferReader, fromString: (source: string) -> BufferReader },
	BufferWriter: { new: (size: number) -> BufferWriter, fromBuffer: (source: buffer) -> BufferWriter },
}

export type BitBuffer = {
	dumpString: () -> string,
	dumpBinary: () -> string,
	dumpHex: () -> string,
	dumpBase64: () -> string,
	exportChunk: (size: number) -> () -> (number, string),
	exportBase64Chunk: (size: number?) -> () -> string,
	exportHexChunk: (size: number) -> () -> string,
	crc32: () -> number,
	adler32: () -> number,

	getLength: () -> number,
	getByteLength: () -> number,
	getPointer: () -> number,
	setPointer: (bit: number) -> (),
	setPointerFromEnd: (bits: number) -> (),
	getPointerByte: () -> number,
	setPointerByte: (byte: number) -> (),
	setPointerByteFromEnd: (bytes: number) -> (),
	isFinished: () -> boolean,

	writeBits: (...number) -> (),
	readBits: (count: number) -> { number },
	writeField: (...any) -> (),
	readField: (count: number) -> { boolean },

	writeUnsigned: (width: number, value: number) -> (),
	readUnsigned: (width: number) -> number,
	writeSigned: (width: number, value: number) -> (),
	readSigned: (width: number) -> number,
	writeFloat: (exponentWidth: number, mantissaWidth: number, value: number) -> (),
	readFloat: (exponentWidth: number, mantissaWidth: number) -> number,
	writeByte: (value: number) -> (),
	readByte: () -> number,
	writeUInt8: (value: number) -> (),
	readUInt8: () -> number,
	writeUInt16: (value: number) -> (),
	readUInt16: () -> number,
	writeUInt32: (value: number) -> (),
	readUInt32: () -> number,
	writeInt8: (value: number) -> (),
	readInt8: () -> number,
	writeInt16: (value: number) -> (),
	readInt16: () -> number,
	writeInt32: (value: number) -> (),
	readInt32: () -> number,
	writeFloat16: (value: number) -> (),
	readFloat16: () -> number,
	writeFloat32: (value: number) -> (),
	readFloat32: () -> number,
	writeFloat64: (value: number) -> (),
	readFloat64: () -> number,

	writeString: (value: string) -> (),
	readString: () -> string,
	writeTerminatedString: (value: string) -> (),
	readTerminatedString: () -> string,
	writeSetLengthString: (value: string) -> (),
	readSetLengthString: (length: number) -> string,
	writeBase64: (text: string) -> (),

	writeVector2: (value: Vector2) -> (),
	readVector2: () -> Vector2,
	writeVector3: (value: Vector3) -> (),
	readVector3: () -> Vector3,
	writeCFrame: (value: CFrame) -> (),
	readCFrame: () -> CFrame,
	writeRay: (value: Ray) -> (),
	readRay: () -> Ray,
	writeRect: (value: Rect) -> (),
	readRect: () -> Rect,
	writeRegion3: (value: Region3) -> (),
	readRegion3: () -> Region3,
	writeUDim: (value: UDim) -> (),
	readUDim: () -> UDim,
	writeUDim2: (value: UDim2) -> (),
	readUDim2: () -> UDim2,
	writeBrickColor: (value: BrickColor) -> (),
	readBrickColor: () -> BrickColor,
	writeColor3: (value: Color3) -> (),
	readColor3: () -> Color3,
	writeColorSequence: (value: ColorSequence) -> (),
	readColorSequence: () -> ColorSequence,
	writeNumberRange: (value: NumberRange) -> (),
	readNumberRange: () -> NumberRange,
	writeNumberSequence: (value: NumberSequence) -> (),
	readNumberSequence: () -> NumberSequence,
	writeEnum: (value: EnumItem) -> (),
	readEnum: () -> EnumItem,
}

type Bytelane = {
	-- `build` returns `{ packets?, queries?, properties? }`, or a flat table of definitions.
	defineNamespace: <T>(name: string, build: () -> T) -> T,
	definePacket: <T>(options: PacketOptions<T>) -> Packet<T>,
	defineQuery: <Request, Response>(options: QueryOptions<Request, Response>) -> Query<Request, Response>,
	defineProperty: <T>(options: PropertyOptions<T>) -> Property<T>,
	defineEntities: <T>(options: EntitiesOptions<T>) -> Entities<T>,
	setFocus: (player: Player, position: (Vector3 | Vector2)?) -> (),
	-- Takes a RemoteEvent, an UnreliableRemoteEvent or a RemoteFunction, whose type it keeps. The result is no Instance.
	-- The keys are `toServer` and `toClient`. As optional fields, the old solver would refuse lists that mix data types.
	wrapRemote: <T>(remote: T, types: { [string]: { any } }?) -> T,
	flush: () -> (),
	transaction: <Results...>(change: () -> Results...) -> Results...,

	configure: (limits: Limits) -> (),
	onViolation: (hook: (violation: Violation) -> ()) -> Disconnect,
	-- Returning `false` drops the message.
	use: (middleware: (name: string, data: unknown, player: Player?) -> ...boolean?) -> Disconnect,
	stats: () -> Stats,
	-- Returns the function that stops the profile and gives its report.
	startProfile: () -> () -> ProfileReport,
	-- The decoder for the PacketProfiler plugin. It gives nil for a remote that is not Bytelane's.
	describeCall: (remote: Instance, ...any) -> { DescribedMessage }?,

	encode: <T>(dataType: T, value: T) -> (buffer, { any }?),
	decode: <T>(dataType: T, bytes: buffer, references: { any }?) -> T,
	-- Cast the result to `Format<typeof(newestDataType)>` to have its values checked.
	defineFormat: (versions: { FormatVersion }) -> Format<any>,
	-- Server only. The options may also list the topic's `earlier` types, oldest first.
	defineTopic: (<T>(name: string, options: { value: Format<T> }) -> Topic<T>)
		& (<T>(name: string, options: { value: T }) -> Topic<T>),

	compile: () -> string,
	useCompiled: (module: unknown) -> (),

	-- For a game that was written for ByteNet or ByteNet Max. Its sends take what theirs did.
	ByteNet: Bytelane,
	Bolt: Bolt,
	BitBuffer: (stream: string?) -> BitBuffer,

	uint8: number,
	uint16: number,
	uint24: number,
	uint32: number,
	int8: number,
	int16: number,
	int24: number,
	int32: number,
	varuint: number,
	varint: number,
	float16: number,
	float32: number,
	float64: number,
	integer: (min: number, max: number) -> number,
	quantized: (min: number, max: number, step: number) -> number,
	angle: (steps: number) -> number,

	bool: boolean,
	string: string,
	buff: buffer,
	nothing: nil,
	unknown: unknown,
	auto: unknown,

	literal: <T>(value: T) -> T,
	enumeration: <T>(values: { T }) -> T,
	flags: (names: { string }) -> Flags,
	union: (tagField: string, variants: { [string]: any }) -> any,
	oneOf: (dataTypes: { any }) -> any,

	struct: <T>(fields: T) -> T,
	array: <T>(item: T) -> { T },
	map: <K, V>(key: K, value: V) -> { [K]: V },
	set: <T>(item: T) -> { [T]: boolean },
	optional: <T>(item: T) -> T?,
	tuple: (dataTypes: { any }) -> { any },
	lazy: <T>(resolve: () -> T) -> T,

	bounded: <T>(dataType: T, bounds: { min: number?, max: number? }) -> T,
	serverView: <Namespace>(namespace: Namespace) -> Namespace,
	clientView: <Namespace>(namespace: Namespace) -> Namespace,
	exact: () -> <T>(dataType: T) -> T,
	transform: <Wire, T>(dataType: Wire, toWire: (value: T) -> Wire, fromWire: (wire: Wire) -> T) -> T,
	-- A client has nil where either hides a field, which its type here does not say.
	visibleTo: <T>(dataType: T, isVisible: (player: Player, value: T, key: any) -> boolean?) -> T,
	serverOnly: <T>(dataType: T) -> T,

	inst: Instance,
	instanceOf: (className: string) -> Instance,
	player: Player,
	playerName: string,
	playerIdentifier: number,
	enumItem: (enum: Enum) -> EnumItem,

	vec2: Vector2,
	vec3: Vector3,
	vec2int16: Vector2int16,
	vec3int16: Vector3int16,
	unitVec3: Vector3,
	quantizedVec3: (min: number | Vector3, max: number | Vector3, step: number) -> Vector3,
	cframe: CFrame,
	compactCFrame: CFrame,
	quantizedCFrame: (min: number | Vector3, max: number | Vector3, step: number) -> CFrame,
	color3: Color3,
	brickColor: BrickColor,
	udim: UDim,
	udim2: UDim2,
	ray: Ray,
	rect: Rect,
	region3: Region3,
	numberRange: NumberRange,
	numberSequence: NumberSequence,
	colorSequence: ColorSequence,
	dateTime: DateTime,
	tweenInfo: TweenInfo,
	font: Font,
	physicalProperties: PhysicalProperties,
	axes: Axes,
	faces: Faces,
}

-- A loading screen can get here before the children have replicated. Once they have, none of this yields. The library
-- waits for its own modules, but not for these two.
script:WaitForChild("include"):WaitForChild("RuntimeLib")
script:WaitForChild("include"):WaitForChild("Promise")

-- The cast keeps Studio from type-checking the compiled library.
local Bytelane: Bytelane = (require :: any)(script:WaitForChild("core"))

return Bytelane
