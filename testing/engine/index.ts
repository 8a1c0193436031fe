export { createHost } from "./createHost";
export type { Host } from "./createHost";
export { createWorld } from "./createWorld";
export type {
	DataStoreCall,
	DataStoreConditions,
	DataStoreCounts,
	DataStoreInterceptor,
	DataStores,
	StoredVersion,
} from "./dataStores/types";
export { datatypes } from "./datatypes/datatypes";
export { runFile } from "./scripts/runFile";
export { virtualTask as task } from "./virtualTask";
export type { Messaging, MessagingConditions, MessagingCounts, Publish, PublishInterceptor } from "./messaging/types";
export type { TrafficRecording, TrafficSample } from "./traffic/types";
export { useNativeVectors } from "./datatypes/nativeVectors";
export type {
	ActorHandle,
	ClassExtension,
	Client,
	Interceptor,
	Job,
	NetworkConditions,
	Peer,
	ProfileLabels,
	RemoteCall,
	SavedPlace,
	ServerStatus,
	ShutdownOptions,
	Traffic,
	World,
	WorldOptions,
} from "./types";
