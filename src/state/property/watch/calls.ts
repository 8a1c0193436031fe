//!native
//!optimize 2
import { createThread } from "../../../scheduling/createThread";

type Call = () => void;

/** Makes calls in order. An observer that hits the script timeout ends this thread too, so another stands by. */
function makeCalls(due: readonly Call[]): void {
	const count = due.size();
	let made = 0;
	const carryOn = (): void => {
		if (count - made > 1) task.defer(createThread(carryOn));
		while (made < count) {
			made += 1;
			due[made - 1]();
		}
	};
	carryOn();
}

class Calls {
	private waiting = new Array<Call>();
	private preparations = new Array<Call>();

	/** Queues a call, which must neither yield nor raise. */
	public add(call: Call): void {
		this.waiting.push(call);
	}

	/** Has `prepare`, which may add calls, run once the change is complete and before any call. */
	public prepare(prepare: Call): void {
		this.preparations.push(prepare);
	}

	/** Runs the preparations. That must come between two changes. */
	public settle(): void {
		if (this.preparations.isEmpty()) return;
		const preparations = this.preparations;
		this.preparations = [];
		for (const prepare of preparations) prepare();
	}

	/**
	 * Makes the calls that were added since the last run. One that an observer starts leaves those of the run around it
	 * alone, or each observer would run inside the one before, and Luau nests only 200 threads.
	 */
	public run(): void {
		this.settle();
		const due = this.waiting;
		if (due.size() <= 1) return due.pop()?.();
		this.waiting = [];
		makeCalls(due);
	}
}

/** What observers have yet to be told. It is one list for all properties, since a transaction changes several. */
export const calls = new Calls();
