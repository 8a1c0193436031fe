import { spawnCharacter } from "../instances/character";
import type { ClassDefinitions } from "../instances/ClassTable";
import type { Node } from "../instances/Node";
import { nodeOf } from "../instances/proxy";
import { takeSnapshot } from "../instances/snapshot";
import { serde } from "../lune";
import { EPOCH } from "../runtime/Clock";
import { yieldingThread } from "../runtime/threads";
import { machineOf } from "../Simulation";
import { toInstances } from "./instanceClass";

function playersIn(service: Instance): Array<Node> {
	return nodeOf(service).children.filter((child) => child.isA("Player"));
}

function findPlayer(service: Instance, property: string, value: unknown): Instance | undefined {
	if (value === undefined) return undefined;
	return playersIn(service)
		.find((player) => player.read(property) === value)
		?.instance();
}

function generateGuid(service: Instance, braces = true): string {
	const random = machineOf(service).simulation.random;
	const [guid] = "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".gsub("x", () => "%X".format(random.NextInteger(0, 15)));
	return braces ? `{${guid}}` : guid;
}

/** `Enabled` and `Disabled` are one switch, and files hold only the second. */
function setDisabled(instance: Instance, disabled: boolean): void {
	const node = nodeOf(instance);
	node.set("Disabled", disabled);
	node.machine.scripts.startEligible([node]);
}

function getServerTimeNow(service: Instance): number {
	const machine = machineOf(service);
	const { now } = machine.scheduler.clock;
	const link = machine.simulation.linkOf(machine);
	if (machine.localPlayer && !link) error("GetServerTimeNow: the client is not connected to a server", 0);
	return EPOCH + now + (link ? link.clockError.at(now, link.line.condition("clockError")) : 0);
}

function loadCharacter(player: Instance): void {
	const server = machineOf(player);
	if (!server.role.isServer) error("LoadCharacter can only be called by the backend server", 0);
	spawnCharacter(nodeOf(player), server.service("Workspace"));
}

function savePlace(service: Instance): void {
	const { role, root, scheduler, simulation } = machineOf(service);
	if (!role.isServer) error("SavePlaceAsync can only be called on the server", 0);
	yieldingThread();
	// Every peer makes its own RunService.
	const isSaved = (node: Node) => node.get("Archivable") !== false && !node.isA("Player") && !node.isA("RunService");
	simulation.savedPlace = takeSnapshot(root, isSaved).children;
	scheduler.sleep(0);
}

export const serviceClasses: ClassDefinitions = {
	DataModel: {
		events: ["Loaded"],
		getters: {
			Workspace: (root) => machineOf(root).service("Workspace").instance(),
			PlaceId: (root) => nodeOf(root).get("PlaceId") ?? 0,
			GameId: (root) => nodeOf(root).get("GameId") ?? 0,
			JobId: (root) => machineOf(root).simulation.jobId,
		},
		methods: {
			GetService: (root: Instance, name: string) => machineOf(root).service(name).instance(),
			FindService: (root: Instance, name: string) => root.FindFirstChildOfClass(name as keyof Instances),
			IsLoaded: (root: Instance) => machineOf(root).loaded,
			BindToClose: (root: Instance, callback: Callback) => {
				if (!machineOf(root).role.isServer) error("BindToClose can only be called on the server", 0);
				machineOf(root).closeCallbacks.push(callback);
			},
		},
	},
	RunService: {
		events: [
			"PreRender",
			"RenderStepped",
			"PreAnimation",
			"PreSimulation",
			"Stepped",
			"PostSimulation",
			"Heartbeat",
		],
		methods: {
			IsClient: (service: Instance) => machineOf(service).role.isClient,
			IsServer: (service: Instance) => machineOf(service).role.isServer,
			IsRunning: (service: Instance) => machineOf(service).role.isRunning,
			IsEdit: (service: Instance) => !machineOf(service).role.isRunning,
			IsRunMode: () => false,
			IsStudio: (service: Instance) => machineOf(service).simulation.studio,
		},
	},
	Players: {
		events: ["PlayerAdded", "PlayerRemoving"],
		getters: { LocalPlayer: (service) => machineOf(service).localPlayer?.instance() },
		methods: {
			GetPlayers: (service: Instance) => toInstances(playersIn(service)),
			GetPlayerByUserId: (service: Instance, userId: number) => findPlayer(service, "UserId", userId),
			GetPlayerFromCharacter: (service: Instance, model?: Instance) => findPlayer(service, "Character", model),
		},
	},
	Player: {
		events: ["CharacterAdded", "CharacterRemoving", "Chatted"],
		methods: {
			LoadCharacter: loadCharacter,
			LoadCharacterAsync: loadCharacter,
			Kick: (player: Instance) => {
				const node = nodeOf(player);
				const { simulation } = machineOf(player);
				simulation.server.scheduler.defer(() => simulation.removePlayer(node.original ?? node));
			},
		},
	},
	Workspace: {
		methods: { GetServerTimeNow: getServerTimeNow },
	},
	AssetService: { methods: { SavePlaceAsync: savePlace } },
	HttpService: {
		methods: {
			JSONEncode: (_: Instance, value: unknown) => serde.encode("json", value),
			JSONDecode: (_: Instance, text: string) => serde.decode("json", text),
			GenerateGUID: generateGuid,
		},
	},
	CollectionService: {
		methods: {
			GetTagged: (service: Instance, tag: string) => {
				const nodes = machineOf(service).root.descendants();
				return toInstances(nodes.filter((node) => node.tags?.has(tag) ?? false));
			},
		},
	},
	BaseScript: {
		getters: { Enabled: (instance) => nodeOf(instance).get("Disabled") !== true },
		setters: {
			Enabled: (instance, enabled) => setDisabled(instance, enabled !== true),
			Disabled: (instance, disabled) => setDisabled(instance, disabled === true),
		},
	},
};
