export { createHost } from "./createHost";
export type { Host } from "./createHost";
export { createWorld } from "./createWorld";
export type {
	ClassExtension,
	Client,
	Interceptor,
	Job,
	NetworkConditions,
	Peer,
	RemoteCall,
	Traffic,
	World,
	WorldOptions,
} from "./types";
