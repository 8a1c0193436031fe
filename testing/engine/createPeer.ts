import { loadModel } from "./instances/loadFile";
import type { Node } from "./instances/Node";
import { findNode, nodeBeside } from "./instances/proxy";
import { restoreSnapshots } from "./instances/snapshot";
import { setParent } from "./instances/tree";
import type { Machine } from "./Machine";
import { describeFailure } from "./runtime/Output";
import { inParallel } from "./runtime/phase";
import { captureFailure, endByTimeout, Failure, TIMED_OUT, TIMEOUT_MESSAGE, watchForTimeout } from "./runtime/threads";
import { Args, NO_ARGS, pack, protectedCall, rest, spread, variadicAfter } from "./runtime/varargs";
import type { Simulation } from "./Simulation";
import { stepUntil } from "./stepUntil";
import type { Job, Peer } from "./types";

/** Runs a function on a new thread of the peer. `finish` gets success, then the results or the Failure. */
function start(
	machine: Machine<Simulation>,
	body: Callback,
	finish: (outcome: Args) => void,
	parallel = false,
): thread {
	const { scheduler } = machine;
	if (scheduler.stopped) error(`${machine.name} has left the game`, 0);
	const thread = scheduler.createThread(() => finish(protectedCall(body, captureFailure, NO_ARGS)));
	watchForTimeout(thread, () => finish(pack(false, TIMED_OUT)));
	if (parallel) inParallel(() => scheduler.resume(thread, NO_ARGS));
	else scheduler.resume(thread, NO_ARGS);
	scheduler.runDeferred();
	return thread;
}

function run(machine: Machine<Simulation>, body: Callback, timeout?: number, parallel = false): unknown {
	if (machine.simulation.isHost) return body();
	let outcome: Args | undefined;
	const thread = start(machine, body, (finished) => (outcome = finished), parallel);
	const describeWait = () => {
		const where = describeFailure({ thrown: "it waits at", traceback: debug.traceback(thread) });
		return `The function on ${machine.name} did not return; ${where}`;
	};
	stepUntil(machine.simulation.universe, () => outcome !== undefined, timeout, describeWait);
	if (outcome![0] !== true) error(describeFailure(outcome![1] as Failure), 0);
	return spread(rest(outcome!));
}

function startJob<T>(machine: Machine<Simulation>, body: () => T): Job<T> {
	const job: Writable<Job<T>> = { done: false };
	start(machine, body, (outcome) => {
		job.done = true;
		if (outcome[0] === true) job.result = outcome[1] as T;
		else job.failure = tostring((outcome[1] as Failure).thrown);
	});
	return job;
}

function findByPath(machine: Machine<Simulation>, path: string): Node {
	let node = machine.root;
	for (const name of path.split(".")) {
		node = node.child(name) ?? error(`${machine.name} has no ${path}: "${name}" is not in ${node.fullName()}`, 0);
	}
	return node;
}

function create(machine: Machine<Simulation>, className: string, properties: Record<string, unknown> = {}): Instance {
	if (!machine.simulation.classes.has(className)) error(`There is no class named "${className}"`, 0);
	const node = machine.createNode(className);
	for (const [property, value] of pairs(properties)) {
		if (property === "Position" && node.isA("BasePart")) (node.instance() as BasePart).Position = value as Vector3;
		else if (property !== "Parent") node.set(property, findNode(value) ? nodeBeside(node, value) : value);
	}
	node.instance().Parent = properties.Parent as Instance | undefined;
	return node.instance();
}

/** The public face of a Machine. */
export function createPeer(machine: Machine<Simulation>): Peer {
	const own = (instance: unknown) => nodeBeside(machine.root, instance);
	const container = (parent?: Instance) => (parent ? own(parent) : machine.service("ReplicatedStorage"));
	const requireIn =
		(actor?: Node) =>
		<T>(module: string | ModuleScript) => {
			const node = typeIs(module, "string") ? findByPath(machine, module) : own(module);
			return run(machine, () => machine.scripts.require(node, actor)) as T;
		};

	return {
		name: machine.name,
		game: machine.root.instance() as DataModel,
		prints: machine.output.prints,
		warnings: machine.output.warnings,
		errors: machine.output.errors,
		sent: machine.sent,
		received: machine.received,
		find: <T>(path: string) => findByPath(machine, path).instance() as T,
		require: requireIn(),
		run: <T>(body: () => T, timeout?: number) => run(machine, body, timeout) as T,
		spawn: (body) => startJob(machine, body),
		create: <T>(className: string, properties?: Record<string, unknown>) =>
			create(machine, className, properties) as T,
		addModule: (name, source, parent) => {
			const properties = { Name: name, Source: source, Parent: container(parent).instance() };
			return create(machine, "ModuleScript", properties) as ModuleScript;
		},
		insert: (modelPath, parent) => {
			const model = loadModel(modelPath);
			const nodes = restoreSnapshots(machine, model);
			const roots = model.map((snapshot) => nodes.get(snapshot.source)!);
			for (const root of roots) setParent(root, container(parent));
			return roots.map((root) => root.instance());
		},
		runScript: (source) => {
			machine.scripts.start(own(source));
			machine.scheduler.runDeferred();
		},
		fire: variadicAfter((instance, eventAndArgs) => {
			const [node, event] = [own(instance), eventAndArgs[0] as string];
			if (!node.info.events.has(event)) error(`${node.info.name} has no event named ${event}`, 0);
			node.fire(event, rest(eventAndArgs));
		}),
		addActor: (parent) => {
			const instance = create(machine, "Actor", { Parent: parent ?? machine.service("Workspace").instance() });
			return {
				instance: instance as Actor,
				require: requireIn(own(instance)),
				runParallel: <T>(body: () => T, timeout?: number) => run(machine, body, timeout, true) as T,
			};
		},
		timeOut: () => {
			machine.scheduler.report(captureFailure(TIMEOUT_MESSAGE));
			return endByTimeout();
		},
		loadedModules: () => machine.scripts.loadedNames(),
		profileLabels: () => machine.profiler.report(),
		threadCount: () => machine.scheduler.countThreads(),
	};
}
