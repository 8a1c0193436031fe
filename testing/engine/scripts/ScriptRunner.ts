import type { Node } from "../instances/Node";
import { findNode } from "../instances/proxy";
import { requireLune } from "../lune";
import { refuseInParallel } from "../runtime/phase";
import { captureFailure, Failure, rethrow, suspend, yieldingThread } from "../runtime/threads";
import { Args, NO_ARGS, pack, protectedCall } from "../runtime/varargs";
import { compile } from "./compile";
import { createGlobals } from "./createGlobals";
import type { ScriptOwner } from "./ScriptOwner";

interface ModuleState {
	readonly loader: thread;
	readonly waiters: Array<thread>;
	/** Success, then the module's results or its failure. */
	outcome?: Args;
}

/** The scripts outside Actors share one of these, and each Actor has its own. */
interface Realm {
	readonly modules: Map<Node, ModuleState>;
	globals?: Map<string, unknown>;
}

const SERVER_CONTAINERS = ["Workspace", "ServerScriptService", "Backpack"];
const CLIENT_CONTAINERS = ["PlayerScripts", "PlayerGui", "Backpack"];

function hasAncestor(node: Node, classNames: ReadonlyArray<string>): boolean {
	const parent = node.parent;
	return parent !== undefined && (classNames.includes(parent.info.name) || hasAncestor(parent, classNames));
}

function actorAround(node: Node | undefined): Node | undefined {
	return node === undefined || node.isA("Actor") ? node : actorAround(node.parent);
}

/** Follows a string require: "./Sibling", "../Uncle", "@self/Child" or "@game/Service/Module". */
function resolvePath(from: Node, path: string): Node {
	const parts = path.split("/");
	const starts: Record<string, Node | undefined> = {
		".": from.parent,
		"..": from.parent?.parent,
		"@self": from,
		"@game": from.machine.root,
	};
	let node = starts[parts.shift()!];
	for (const part of parts) node = part === ".." ? node?.parent : node?.child(part);
	return node ?? error(`Unable to require "${path}" from ${from.fullName()}`, 0);
}

/** Runs one peer's scripts and keeps its modules. */
export class ScriptRunner {
	private readonly mainRealm: Realm = { modules: new Map() };
	private readonly actorRealms = new Map<Node, Realm>();
	private readonly started = new WeakSet<Node>();

	constructor(private readonly machine: ScriptOwner) {}

	/** Starts, at the next resumption point, each of these Nodes that is a script in a place where it runs. */
	startEligible(nodes: ReadonlyArray<Node>): void {
		if (!this.machine.role.isRunning || this.machine.simulation.options.runScripts === false) return;
		for (const node of nodes) {
			if (!node.isA("BaseScript")) continue;
			this.machine.scheduler.defer(() => {
				if (!this.started.has(node) && this.isEligible(node)) this.start(node);
			});
		}
	}

	start(node: Node): void {
		this.started.add(node);
		const { scheduler } = this.machine;
		const thread = scheduler.createThread(() => this.load(node, actorAround(node))());
		scheduler.resume(thread, NO_ARGS);
	}

	/** Fills the module cache, so that the module is never run. */
	provide(node: Node, outcome: Args): void {
		this.mainRealm.modules.set(node, { loader: coroutine.running(), waiters: [], outcome });
	}

	/** A module's state belongs to the Actor of the code that requires it, wherever the module itself is. */
	require(node: Node | undefined, actor?: Node): unknown {
		refuseInParallel("require");
		if (!node?.isA("ModuleScript")) error("Attempted to call require with invalid argument(s).", 0);
		if (node.machine !== this.machine) error(`${node.fullName()} belongs to ${node.machine.name}`, 0);
		const { modules } = this.realmOf(actor);
		let state = modules.get(node);
		if (state === undefined) {
			state = { loader: coroutine.running(), waiters: [] };
			modules.set(node, state);
			const [compiled, body] = xpcall(() => this.load(node, actor), captureFailure);
			state.outcome = compiled ? protectedCall(body, captureFailure, NO_ARGS) : pack(false, body);
			const { scheduler } = this.machine;
			for (const waiter of state.waiters) scheduler.defer(() => scheduler.wake(waiter, NO_ARGS));
		} else if (state.outcome === undefined) {
			if (state.loader === coroutine.running()) error(`${node.fullName()} was required recursively`, 0);
			state.waiters.push(yieldingThread());
			suspend();
		}

		const outcome = state.outcome!;
		if (outcome[0] !== true) rethrow(outcome[1] as Failure);
		if (outcome.n !== 2) error(`${node.fullName()}: Module code did not return exactly one value`, 0);
		return outcome[1];
	}

	/** What the modules that have loaded returned, in every Actor. */
	loadedValues(): Array<defined> {
		const values = new Array<defined>();
		for (const { modules } of this.realms()) {
			for (const [, { outcome }] of modules) {
				if (outcome?.[0] === true && outcome[1] !== undefined) values.push(outcome[1] as defined);
			}
		}
		return values;
	}

	/** The full names of the modules that have been required, once for each Actor that has a copy. */
	loadedNames(): Array<string> {
		const names = new Array<string>();
		for (const { modules } of this.realms()) for (const [node] of modules) names.push(node.fullName());
		return names.sort();
	}

	private realms(): Array<Realm> {
		return [this.mainRealm, ...[...this.actorRealms].map(([, realm]) => realm)];
	}

	private isEligible(node: Node): boolean {
		const { root, role, localPlayer } = this.machine;
		if (!node.isInside(root) || node.get("Disabled") === true) return false;
		if (!this.machine.loaded && !hasAncestor(node, ["ReplicatedFirst"])) return false;
		if (node.isA("LocalScript")) {
			if (localPlayer === undefined) return false;
			const character = localPlayer.get("Character") as Node | undefined;
			if (hasAncestor(node, ["ReplicatedFirst"]) || (character && node.isInside(character))) return true;
			return node.isInside(localPlayer) && hasAncestor(node, CLIENT_CONTAINERS);
		}
		const context = (node.get("RunContext") as EnumItem | undefined)?.Name ?? "Legacy";
		if (context === "Legacy") return role.isServer && hasAncestor(node, SERVER_CONTAINERS);
		return context === (role.isServer ? "Server" : "Client");
	}

	private realmOf(actor: Node | undefined): Realm {
		if (actor === undefined) return this.mainRealm;
		if (!this.actorRealms.has(actor)) this.actorRealms.set(actor, { modules: new Map() });
		return this.actorRealms.get(actor)!;
	}

	private load(node: Node, actor: Node | undefined): Callback {
		const { simulation, role } = this.machine;
		const realm = this.realmOf(actor);
		realm.globals ??= createGlobals(this.machine, actor !== undefined);
		if (actor) this.machine.scheduler.actorScripts.add(node.fullName());
		const globals = table.clone(realm.globals);
		globals.set("script", node.instance());
		globals.set("require", (target: unknown) => {
			if (!typeIs(target, "string")) return this.require(findNode(target), actor);
			if (simulation.isHost && target.sub(1, 6) === "@lune/") return requireLune(target.sub(7));
			return this.require(resolvePath(node, target), actor);
		});
		for (const [name, value] of pairs(simulation.options.globals ?? {})) globals.set(name as string, value);

		const native = simulation.options.native ?? "server";
		const policy = native !== "server" ? native : role.isServer ? "marked" : "none";
		return compile((node.get("Source") as string | undefined) ?? "", node.fullName(), globals, policy);
	}
}
