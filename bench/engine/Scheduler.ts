//!native
//!optimize 2

type Task = Callback | thread;

/** The threads that are due in one frame, with their arguments. */
type Due = Map<thread, unknown[]>;

const FRAME_SECONDS = 1 / 60;

function spawnTask(work: Task, ...args: unknown[]): thread {
	const thread = typeIs(work, "function") ? coroutine.create(work) : work;
	const [succeeded, problem] = coroutine.resume(thread, ...args);
	if (!succeeded) error(debug.traceback(thread, tostring(problem)), 0);
	return thread;
}

/** One side's `task` library, on a clock that advances a frame with each `step`. An error in a thread ends the run. */
export class Scheduler {
	private frame = 0;
	private readonly dueByFrame = new Map<number, Due>();
	private readonly dueByThread = new Map<thread, Due>();

	readonly task = {
		spawn: spawnTask,
		defer: (work: Task, ...args: unknown[]) => this.schedule(0, work, args),
		delay: (seconds: number, work: Task, ...args: unknown[]) => this.schedule(seconds, work, args),
		wait: (seconds = 0) => {
			this.schedule(seconds, coroutine.running(), [math.max(seconds, FRAME_SECONDS)]);
			return coroutine.yield();
		},
		cancel: (thread: thread) => {
			this.dueByThread.get(thread)?.delete(thread);
			this.dueByThread.delete(thread);
			coroutine.close(thread);
		},
	};

	step() {
		this.frame += 1;
		const due = this.dueByFrame.get(this.frame);
		if (due === undefined) return;
		this.dueByFrame.delete(this.frame);
		for (const [thread, args] of due) {
			this.dueByThread.delete(thread);
			spawnTask(thread, ...args);
		}
	}

	private schedule(seconds: number, work: Task, args: unknown[]): thread {
		const thread = typeIs(work, "function") ? coroutine.create(work) : work;
		const frame = this.frame + math.max(1, math.ceil(seconds / FRAME_SECONDS));
		const due: Due = this.dueByFrame.get(frame) ?? new Map();
		this.dueByFrame.set(frame, due);
		due.set(thread, args);
		this.dueByThread.set(thread, due);
		return thread;
	}
}
