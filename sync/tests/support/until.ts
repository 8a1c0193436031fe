import { setTimeout as sleep } from "node:timers/promises";

/** Generous, since it only costs time when a test fails. */
const TIMEOUT_MS = Number(process.env.SYNC_TEST_TIMEOUT_MS ?? 45_000);

/** Repeats an assertion until it holds. */
export async function until(assertion: () => unknown): Promise<void> {
	const deadline = Date.now() + TIMEOUT_MS;
	for (;;) {
		try {
			await assertion();
			return;
		} catch (error) {
			if (Date.now() > deadline) throw error;
			await sleep(15);
		}
	}
}
