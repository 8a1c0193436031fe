import { decode, encode } from "./codec/encoding";
import { enumeration, literal, oneOf, union } from "./codec/schema/choices";
import { array, lazy, map, optional, set, struct, tuple } from "./codec/schema/containers";
import { flags } from "./codec/schema/flags";
import { angle, integer, quantized, quantizedCFrame, quantizedVec3 } from "./codec/schema/numbers";
import { primitives } from "./codec/schema/primitives";
import { enumItem, instanceOf } from "./codec/schema/roblox";
import type * as schemas from "./codec/schema/Schema";
import { serverOnly, visibleTo } from "./codec/schema/visibility";
import { bounded, exact, transform } from "./codec/schema/wrappers";
import type { createBitBuffer } from "./compat/bitBuffer/createBitBuffer";
import type * as bitBuffer from "./compat/bitBuffer/types";
import type { Bolt } from "./compat/bolt/Bolt";
import type * as bolt from "./compat/bolt/types";
import type * as remotes from "./compat/remotes/types";
import type { compile } from "./compiler/compile";
import type { useCompiled } from "./compiler/useCompiled";
import { createLibrary, type Library } from "./createLibrary";
import { stubOf } from "./loading/loadLater";
import { defineNamespace } from "./messaging/defineNamespace";
import { use } from "./messaging/middleware";
import { definePacket } from "./messaging/packet/definePacket";
import type { describeCall } from "./profile/describeCall";
import type { startProfile } from "./profile/startProfile";
import type * as profile from "./profile/types";
import type { defineEntities } from "./state/entities/defineEntities";
import type { setFocus } from "./state/entities/setFocus";
import type * as entities from "./state/entities/types";
import type { defineProperty } from "./state/property/defineProperty";
import type { defineQuery } from "./messaging/query/defineQuery";
import type * as messaging from "./messaging/types";
import type { transaction } from "./state/property/server/transaction";
import type * as property from "./state/property/types";
import type { defineFormat } from "./storage/defineFormat";
import type * as storage from "./storage/defineFormat";
import type { defineTopic } from "./topics/defineTopic";
import type * as topics from "./topics/defineTopic";
import { configure, flush, onViolation, stats } from "./transport";
import type * as violations from "./transport/server";
import type * as views from "./views";

const boltStub = <Real extends Callback>(...keys: string[]): Real => stubOf("compat/bolt/Bolt", "Bolt", ...keys);
const boltStubs: typeof Bolt = table.freeze({
	ReliableEvent: boltStub("ReliableEvent"),
	RemoteProperty: boltStub("RemoteProperty"),
	RemoteFunction: boltStub("RemoteFunction"),
	BufferReader: table.freeze({
		fromBuffer: boltStub("BufferReader", "fromBuffer"),
		fromString: boltStub("BufferReader", "fromString"),
	}),
	BufferWriter: table.freeze({
		new: boltStub("BufferWriter", "new"),
		fromBuffer: boltStub("BufferWriter", "fromBuffer"),
	}),
});

// The one list of members: ByteNet takes them from here too. What a game of packets alone does not need is a stub.
const members = {
	defineNamespace,
	definePacket,
	defineQuery: stubOf<typeof defineQuery>("messaging/query/defineQuery", "defineQuery"),
	defineProperty: stubOf<typeof defineProperty>("state/property/defineProperty", "defineProperty"),
	defineEntities: stubOf<typeof defineEntities>("state/entities/defineEntities", "defineEntities"),
	setFocus: stubOf<typeof setFocus>("state/entities/setFocus", "setFocus"),
	transaction: stubOf<typeof transaction>("state/property/server/transaction", "transaction"),
	/** Returns a namespace, typed with only what the server may call. */
	serverView: <Namespace>(namespace: Namespace) => namespace as views.ServerView<Namespace>,
	/** Returns a namespace, typed with only what a client may call. */
	clientView: <Namespace>(namespace: Namespace) => namespace as views.ClientView<Namespace>,
	wrapRemote: stubOf<remotes.WrapRemote>("compat/remotes/wrapRemote", "wrapRemote"),
	flush,
	configure,
	onViolation,
	use,
	stats,
	startProfile: stubOf<typeof startProfile>("profile/startProfile", "startProfile"),
	describeCall: stubOf<typeof describeCall>("profile/describeCall", "describeCall"),

	...primitives,
	integer,
	quantized,
	quantizedVec3,
	quantizedCFrame,
	angle,
	literal,
	enumeration,
	flags,
	union,
	oneOf,
	struct,
	tuple,
	array,
	map,
	set,
	optional,
	lazy,
	bounded,
	transform,
	exact,
	visibleTo,
	serverOnly,
	enumItem,
	instanceOf,

	encode,
	decode,
	defineFormat: stubOf<typeof defineFormat>("storage/defineFormat", "defineFormat"),
	defineTopic: stubOf<typeof defineTopic>("topics/defineTopic", "defineTopic"),

	compile: stubOf<typeof compile>("compiler/compile", "compile"),
	useCompiled: stubOf<typeof useCompiled>("compiler/useCompiled", "useCompiled"),

	Bolt: boltStubs,
	BitBuffer: stubOf<typeof createBitBuffer>("compat/bitBuffer/createBitBuffer", "createBitBuffer"),
} as const;

const Bytelane: Library<typeof members> = createLibrary(members);

// eslint-disable-next-line @typescript-eslint/no-namespace, roblox-ts/no-namespace-merging -- the only way to give `export =` its types
declare namespace Bytelane {
	type DataType<T> = schemas.DataType<T>;
	type Infer<Type> = schemas.Infer<Type>;
	type Packet<T, From extends messaging.Sender = "both"> = messaging.Packet<T, From>;
	type Query<Request, Response, From extends messaging.Asker = "client"> = messaging.Query<Request, Response, From>;
	type Property<T, Seen = T> = property.Property<T, Seen>;
	type PropertyPart<T, Absent = never, Seen = T> = property.PropertyPart<T, Absent, Seen>;
	type PlayerPart<T, Absent = never> = property.PlayerPart<T, Absent>;
	type Entities<T, Id = number> = entities.Entities<T, Id>;
	type Audience = entities.Audience;
	type Disconnect = messaging.Disconnect;
	type Sender = messaging.Sender;
	type ServerView<Namespace> = views.ServerView<Namespace>;
	type ClientView<Namespace> = views.ClientView<Namespace>;
	type Format<T> = storage.Format<T>;
	type Topic<T> = topics.Topic<T>;
	type ProfileReport = profile.ProfileReport;
	type Violation = violations.Violation;
	type BitBuffer = bitBuffer.BitBuffer;
	type BufferReader = bolt.BufferReader;
	type BufferWriter = bolt.BufferWriter;
	type ReliableEvent<Args extends unknown[]> = bolt.ReliableEvent<Args>;
	type RemoteFunction<Args extends unknown[], Result> = bolt.RemoteFunction<Args, Result>;
	type RemoteProperty<T> = bolt.RemoteProperty<T>;
	type RestrictedConnector<Args extends unknown[]> = bolt.Connector<Args>;
	type SignalConnection = bolt.Connection;
}

export = Bytelane;
