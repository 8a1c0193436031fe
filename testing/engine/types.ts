import type { DataStoreConditions, DataStores } from "./dataStores/types";
import type { Messaging, MessagingConditions } from "./messaging/types";
import type { TrafficRecording } from "./traffic/types";

/** How the wire between the server and a client behaves. Times are in seconds; all but `burstLength` default to 0. */
export interface NetworkConditions {
	/** One-way travel time. With none, what is sent in one frame arrives at the start of the next. */
	latency: number;
	/** A random extra of up to this much for each call, which reorders unreliable ones. */
	jitter: number;
	/** The chance, from 0 to 1, that a call is lost. A reliable one is then resent a round trip later. */
	loss: number;
	/** The share of time, from 0 to 1, that falls in bursts which lose every call in both directions. */
	burstLoss: number;
	/** The mean length of such a burst, 0.25 by default. */
	burstLength: number;
	/**
	 * The most that a client's `GetServerTimeNow` is off by. It starts that far ahead (odd UserIds) or behind (even
	 * ones), and drifts from one extreme to the other at 0.6%.
	 */
	clockError: number;
	/**
	 * How long the place takes to reach a player who joins. Scripts in ReplicatedFirst run meanwhile, and Instances arrive
	 * one by one, each before its children. Step until `client.game.IsLoaded()` before using such a client.
	 */
	loadTime: number;
	/** Holds back new, moved and removed Instances, so that remote calls overtake them. */
	instanceDelay: number;
	/** Holds back changes of Attributes and properties, so that remote calls overtake them. */
	attributeDelay: number;
	/** Holds back the server's remote calls, so that replication overtakes them. */
	remoteDelay: number;
}

/** Members to add to a class, or to replace in it. Subclasses inherit them. */
export interface ClassExtension {
	/** Each gets the Instance first. */
	methods?: Record<string, Callback>;
	/** Computed, read-only properties. */
	getters?: Record<string, (instance: Instance) => unknown>;
	/** Signals, which `peer.fire` fires. */
	events?: ReadonlyArray<string>;
}

/** What `SavePlaceAsync` saved. It is only good for the `place` option. */
export interface SavedPlace {
	readonly services: ReadonlyArray<object>;
}

export interface WorldOptions {
	/** The path of a place file, a host's `game` for the host's place, or a saved place. Without it the place is empty. */
	place?: string | DataModel | SavedPlace;
	/** Seeds jitter, loss and `Random.new()`. */
	seed?: number;
	network?: Partial<NetworkConditions>;
	/** How MessagingService behaves, for all of the game's servers. */
	messaging?: Partial<MessagingConditions>;
	/** How DataStores behave, for all of the game's servers. */
	dataStores?: Partial<DataStoreConditions>;
	/** Defaults to a UUID of the server's own, and in Studio to the empty string. */
	jobId?: string;
	/** Defaults to the place's `Workspace.SignalBehavior`. */
	signals?: "immediate" | "deferred";
	/**
	 * IsClient, IsServer and IsRunning of `world.server`: "play" (the default) is false, true, true; "edit" is true,
	 * true, false; "teamEdit" is true, false, false; "headless" is false, true, false.
	 */
	mode?: "play" | "edit" | "teamEdit" | "headless";
	/** What IsStudio returns. Defaults to true in the two edit modes. */
	studio?: boolean;
	/** Whether Studio may reach DataStores. False by default. */
	studioAccess?: boolean;
	/** False keeps the place's Scripts and LocalScripts from running. */
	runScripts?: boolean;
	/**
	 * What is compiled natively: code marked `--!native` or `@native` on the "server" (the default, as in Roblox),
	 * "marked" code on every peer, "all" code, or "none".
	 */
	native?: "server" | "marked" | "all" | "none";
	/** Also writes what peers print, warn and throw to the terminal. */
	echo?: boolean;
	/** Extra members by class name. A name that Roblox does not have makes a new class. */
	classes?: Record<string, ClassExtension>;
	/** Extra or replaced globals for every script. Read each time a script loads. */
	globals?: Record<string, unknown>;
}

/** Remote calls in one direction. Bytes are an estimate, before compression, with each call's overhead. */
export interface Traffic {
	calls: number;
	bytes: number;
	/** Calls that never arrived: too large, over the rate, lost, or dropped by an interceptor. */
	dropped: number;
}

/** A remote call as it leaves its sender. */
export interface RemoteCall {
	/** The sender's Instance. */
	readonly remote: Instance;
	readonly reliable: boolean;
	readonly direction: "toServer" | "toClient";
	readonly client: Client;
	/** A copy of the arguments, with their count in `n`. The receiver gets what is changed here. */
	readonly args: Array<unknown> & { n: number };
	readonly bytes: number;
}

/**
 * Returns false to drop a call, or seconds to delay it by. Reliable calls stay in order behind a delayed one.
 * If it raises, so does the fire, and the call reaches nobody.
 */
export type Interceptor = (call: RemoteCall) => boolean | number | undefined | void;

/** A function that was started on a peer. */
export interface Job<T> {
	readonly done: boolean;
	/** Its first return value, once it has returned. */
	readonly result?: T;
	/** What it threw, if it did. */
	readonly failure?: string;
}

/** An Actor on a peer. Scripts inside it have its module state too. */
export interface ActorHandle {
	readonly instance: Actor;
	/** Like `peer.require`, and gives this Actor's own copy of the module and of all that it requires. */
	readonly require: <T = unknown>(module: string | ModuleScript) => T;
	/** Like `peer.run`, in a parallel phase that begins at once. */
	readonly runParallel: <T>(body: () => T, timeout?: number) => T;
}

/** What a peer has passed to `debug.profilebegin` and `debug.profileend`. */
export interface ProfileLabels {
	/** How often each label was begun. */
	readonly counts: Readonly<Record<string, number | undefined>>;
	/** "<label> was left open" for a label whose thread yielded or ended, and "profileend without a label". */
	readonly unbalanced: Array<string>;
}

/** One machine: its own DataModel, module cache, globals and threads. */
export interface Peer {
	readonly name: string;
	readonly game: DataModel;
	readonly prints: Array<string>;
	readonly warnings: Array<string>;
	/** The messages of errors that ended a thread. */
	readonly errors: Array<string>;
	readonly sent: Traffic;
	readonly received: Traffic;
	/** Gives the Instance at a path such as "ReplicatedStorage.Net", or raises. */
	readonly find: <T extends Instance = Instance>(path: string) => T;
	/** Requires a module on this peer, stepping the world for as long as it yields. */
	readonly require: <T = unknown>(module: string | ModuleScript) => T;
	/** Runs a function on this peer and steps the world until it returns. Raises its error, or after `timeout` (60). */
	readonly run: <T>(body: () => T, timeout?: number) => T;
	/** Starts a function on this peer without stepping the world. */
	readonly spawn: <T>(body: () => T) => Job<T>;
	/** Makes an Instance of any class. Read-only properties may be given; `Parent` is set last. */
	readonly create: <T extends Instance = Instance>(className: string, properties?: Record<string, unknown>) => T;
	/** Makes a ModuleScript from source text, in ReplicatedStorage unless a parent is given. */
	readonly addModule: (name: string, source: string, parent?: Instance) => ModuleScript;
	/** Loads a model file, into ReplicatedStorage unless a parent is given, and returns its roots. */
	readonly insert: (modelPath: string, parent?: Instance) => Array<Instance>;
	/** Starts a script wherever it is, as Studio does for a plugin. */
	readonly runScript: (source: LuaSourceContainer) => void;
	/** Fires an event of one of this peer's Instances. */
	readonly fire: (instance: Instance, event: string, ...args: Array<unknown>) => void;
	/** Makes an Actor, in Workspace unless a parent is given. */
	readonly addActor: (parent?: Instance) => ActorHandle;
	/**
	 * Called from one of this peer's threads, ends it as the script timeout does, and adds one entry to `errors`. No
	 * `pcall` catches it, and the threads that wait on it in `task.spawn`, `coroutine.resume`, `coroutine.wrap` or a
	 * BindableEvent's `Fire` end too.
	 */
	readonly timeOut: () => never;
	/** The full names of the ModuleScripts that have been required, sorted. Each Actor's copy counts. */
	readonly loadedModules: () => Array<string>;
	readonly profileLabels: () => ProfileLabels;
	/** Counts this peer's threads that have not ended and can still be reached. */
	readonly threadCount: () => number;
}

export interface Client extends Peer {
	/** The server's Player for this client. */
	readonly player: Player;
	/** The client's own `Players.LocalPlayer`. */
	readonly localPlayer: Player;
	/** Gives this client's copy of a server Instance, if it has one. */
	readonly replicaOf: <T extends Instance>(instance: T) => T | undefined;
	/** Streams a server Instance and its descendants out of this client. */
	readonly hide: (instance: Instance) => void;
	/** Streams a hidden Instance back in. */
	readonly show: (instance: Instance) => void;
	/** Overrides the world's conditions for this client. */
	readonly setNetwork: (conditions: Partial<NetworkConditions>) => void;
	/** Gives the player a new character, at the origin by default. Returns the server's Model: move it with `PivotTo`. */
	readonly spawnCharacter: (position?: Vector3) => Model;
	/** Destroys the player's character, if there is one. */
	readonly removeCharacter: () => void;
	/** Leaves the game. Calls that the client has already made still arrive, after PlayerRemoving. */
	readonly leave: () => void;
}

export interface ShutdownOptions {
	/** The name of the `Enum.CloseReason` that BindToClose functions get. "DeveloperShutdown" by default. */
	reason?: Enum.CloseReason["Name"];
	/** Whether players leave "before" (the default) or "after" those functions start. Roblox promises neither. */
	playersLeave?: "before" | "after";
}

export type ServerStatus = "open" | "closing" | "closed";

/** A server and its clients on one virtual clock, at 60 frames a second. */
export interface World {
	readonly server: Peer;
	readonly messaging: Messaging;
	readonly dataStores: DataStores;
	/**
	 * Starts another server of the same game, with this one's options but for those given. All of them share the clock,
	 * `errors`, `messaging` and `dataStores`, so stepping one steps all.
	 */
	readonly addServer: (options?: WorldOptions) => World;
	/** Records from now on what Bytelane sends and receives on a peer, the server by default, to draw as a chart. */
	readonly recordTraffic: (peer?: Peer) => TrafficRecording;
	/** Every peer's uncaught errors, each with the peer's name and a traceback. */
	readonly errors: Array<string>;
	/** The clients now in the game, oldest first. */
	readonly clients: () => Array<Client>;
	/** Joins a player, loads the place on their client and starts its scripts. UserIds default to -1, -2 and so on. */
	readonly addPlayer: (name?: string, userId?: number) => Client;
	/** Runs frames, one by default. */
	readonly step: (frames?: number) => void;
	/** Runs frames for a number of seconds. */
	readonly advance: (seconds: number) => void;
	/** Runs frames until the condition holds. Raises after `timeout` seconds (60). */
	readonly stepUntil: (condition: () => unknown, timeout?: number) => void;
	/** Seconds since the world began. */
	readonly now: () => number;
	/** Sets the frames in a simulated second, for all servers. With a few, hours of play are quick. */
	readonly setFrameRate: (rate: number) => void;
	/** Changes the conditions for what is sent from now on. */
	readonly setNetwork: (conditions: Partial<NetworkConditions>) => void;
	/** Shows every remote call to a function as it is sent. Returns a function that stops it. */
	readonly intercept: (interceptor: Interceptor) => () => void;
	/** What `AssetService:SavePlaceAsync` last saved, to start another world from. Raises if it was never called. */
	readonly savedPlace: () => SavedPlace;
	/**
	 * Removes every player, and steps until the server's BindToClose functions return; raises after 30 seconds. The
	 * server then reaches neither MessagingService nor DataStores, but can still be asked with `run`.
	 */
	readonly close: () => void;
	/** Begins to close, without stepping. When the BindToClose functions return, or after 30 seconds, all threads end. */
	readonly shutDown: (options?: ShutdownOptions) => void;
	/** Ends the server at once, with no PlayerRemoving and no BindToClose. A write that is on its way is still stored. */
	readonly crash: () => void;
	readonly status: () => ServerStatus;
}
