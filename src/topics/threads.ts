import { createThread } from "../scheduling/createThread";

/** Runs `job` in a thread of Bytelane's once the caller is done, so that neither's script timeout ends the other. */
export function startLater(job: () => void): thread {
	return task.defer(createThread(job));
}

/** Like `startLater`, for a job that calls MessagingService, which a parallel phase may not. */
export function startWorker(job: () => void): thread {
	return startLater(() => {
		// This raises outside an Actor, where no phase is parallel.
		pcall(task.synchronize);
		job();
	});
}

export function isAlive(thread: thread | undefined): boolean {
	return thread !== undefined && coroutine.status(thread) !== "dead";
}
