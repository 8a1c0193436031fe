import { Backend } from "./dataStores/Backend";
import { Broker } from "./messaging/Broker";
import { Clock } from "./runtime/Clock";
import { isParallel } from "./runtime/phase";

/** A server with its clients. */
interface Member {
	readonly connected: ReadonlyArray<object>;
	/** Finishes what the test has started since the last frame. */
	settle(): void;
	runFrame(): void;
}

/** All the servers of one game, on one clock. */
export class Universe {
	readonly clock = new Clock();
	readonly errors = new Array<string>();
	readonly broker: Broker;
	readonly backend: Backend;
	readonly members = new Array<Member>();
	readonly afterFrame = new Array<() => void>();
	private stepping = false;

	constructor(seed = 0) {
		this.broker = new Broker(this.clock, seed);
		this.backend = new Backend(this.clock, seed, () =>
			this.members.reduce((users, { connected }) => users + connected.size(), 0),
		);
	}

	step(): void {
		if (this.stepping) error("The world cannot be stepped from inside one of its frames", 0);
		if (isParallel()) error("The world cannot be stepped from a parallel phase", 0);
		this.stepping = true;
		const [finished, problem] = pcall(() => this.runFrame());
		this.stepping = false;
		if (!finished) error(problem, 0);
	}

	private runFrame(): void {
		for (const member of this.members) member.settle();
		this.clock.tick();
		this.broker.deliver();
		this.backend.deliver();
		for (const member of this.members) member.runFrame();
		for (const hook of this.afterFrame) hook();
	}
}
