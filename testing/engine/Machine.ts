import { ChangeListener, Node } from "./instances/Node";
import { createProxy } from "./instances/proxy";
import { setParent } from "./instances/tree";
import { Output } from "./runtime/Output";
import { Profiler } from "./runtime/Profiler";
import { Scheduler } from "./runtime/Scheduler";
import type { Signal } from "./runtime/Signal";
import { Args, pack } from "./runtime/varargs";
import type { Role, ScriptOwner } from "./scripts/ScriptOwner";
import { ScriptRunner } from "./scripts/ScriptRunner";
import type { Setting } from "./Setting";
import type { Traffic } from "./types";

const RENDER_PHASES = ["PreRender", "RenderStepped"];
const PHYSICS_PHASES = ["PreAnimation", "PreSimulation", "Stepped", "PostSimulation"];

/** The inside of a peer. */
export class Machine<World extends Setting = Setting> implements ScriptOwner {
	readonly output: Output;
	readonly profiler = new Profiler();
	readonly scheduler: Scheduler;
	readonly scripts: ScriptRunner;
	readonly root: Node;
	readonly sent: Traffic = { calls: 0, bytes: 0, dropped: 0 };
	readonly received: Traffic = { calls: 0, bytes: 0, dropped: 0 };
	readonly closeCallbacks = new Array<Callback>();
	loaded = true;
	replicator?: ChangeListener;
	/** Only a client has one. */
	localPlayer?: Node;

	private readonly phases: ReadonlyArray<Signal>;
	private readonly stepped: Signal;
	private readonly heartbeat: Signal;
	/** Kept, so that an idle frame allocates nothing. */
	private frameArgs = pack();

	constructor(
		readonly simulation: World,
		readonly name: string,
		readonly role: Role,
	) {
		this.output = new Output(name, simulation.errors, simulation.options.echo ?? false);
		this.scheduler = new Scheduler(simulation.clock, (failure) => this.output.fail(failure));
		this.scripts = new ScriptRunner(this);
		this.root = new Node(this, simulation.classes.get("DataModel"), "Game");

		const runService = this.service("RunService");
		const phases = [...(role.isClient ? RENDER_PHASES : []), ...(role.isRunning ? PHYSICS_PHASES : [])];
		this.phases = phases.map((phase) => runService.signal(phase));
		this.stepped = runService.signal("Stepped");
		this.heartbeat = runService.signal("Heartbeat");
	}

	createNode(className: string): Node {
		return new Node(this, this.simulation.classes.get(className), className);
	}

	createProxy(node: Node): Instance {
		return createProxy(node);
	}

	findService(className: string): Node | undefined {
		return this.root.children.find((child) => child.info.name === className);
	}

	/** Gives a service, which is made on first use. */
	service(className: string): Node {
		let service = this.findService(className);
		if (service === undefined) {
			const { classes } = this.simulation;
			const isService = classes.has(className) && classes.get(className).tags.has("Service");
			if (!isService) error(`'${className}' is not a valid Service name`, 0);
			service = this.createNode(className);
			setParent(service, this.root);
		}
		return service;
	}

	runFrame(): void {
		const { now, frameTime } = this.scheduler.clock;
		if (this.frameArgs[0] !== frameTime) this.frameArgs = pack(frameTime);
		this.scheduler.runDeferred();
		for (const phase of this.phases) {
			if (!phase.hasListeners()) continue;
			this.runPhase(phase, phase === this.stepped ? pack(now, frameTime) : this.frameArgs);
		}
		this.scheduler.runTimers();
		this.scheduler.runParallel();
		this.runPhase(this.heartbeat, this.frameArgs);
		this.profiler.dropAbandoned();
	}

	private runPhase(phase: Signal, args: Args): void {
		phase.fire(args);
		this.scheduler.runDeferred();
		this.scheduler.runParallel();
	}
}
