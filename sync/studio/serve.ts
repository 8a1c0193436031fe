import type { Job } from "../../testing";
import { process, requireLune, serde } from "../../testing/engine/lune";
import { encodeJson } from "./encodeJson";
import { Studio, type StudioOptions } from "./Studio";

type Request = { id: number; studio: number } & (
	{ type: "open"; options: StudioOptions } | { type: "run"; code: string; args: unknown } | { type: "close" }
);

const stdio = requireLune<{ readLine: () => string; write: (text: string) => void }>("stdio");
const FRAME_SECONDS = 1 / 60;

/** Runs Studios for the process that started this one, which sends a JSON request a line and reads the replies. */
export function serve(pluginPath: string): void {
	const studios = new Map<number, Studio>();
	const jobs = new Map<number, Job<unknown>>();
	const requests: Request[] = [];

	function handle(request: Request): Job<unknown> {
		if (request.type === "open") {
			studios.set(request.studio, new Studio(pluginPath, request.options));
			return { done: true };
		}
		const studio = studios.get(request.studio) ?? error("This Studio is closed", 0);
		if (request.type === "run") return studio.run(request.code, request.args);
		studios.delete(request.studio);
		return { done: true, result: studio.close() };
	}

	task.spawn(() => {
		for (let line = stdio.readLine(); line !== ""; line = stdio.readLine()) {
			requests.push(serde.decode("json", line) as Request);
		}
		process.exit(0);
	});
	for (;;) {
		while (!requests.isEmpty()) {
			const request = requests.shift()!;
			const [isStarted, job] = pcall(handle, request);
			jobs.set(request.id, isStarted ? job : { done: true, failure: tostring(job) });
		}
		for (const [, studio] of studios) studio.step();
		for (const [id, { done, result, failure }] of [...jobs]) {
			if (!done) continue;
			jobs.delete(id);
			const [isEncoded, reply] = pcall(encodeJson, { id, result, failure });
			stdio.write(`${isEncoded ? reply : encodeJson({ id, failure: tostring(reply) })}\n`);
		}
		task.wait(FRAME_SECONDS);
	}
}
