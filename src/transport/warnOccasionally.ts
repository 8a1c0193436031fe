const SECONDS_BETWEEN = 5;

/** Remembers when each topic was last warned of. Its owner drops it with whatever the topics are about. */
export type WarningLog = Map<unknown, { at: number; skipped: number }>;

/** Warns of a topic at most once in five seconds, and says how many were skipped. */
export function warnOccasionally(log: WarningLog, topic: unknown, message: string): void {
	const last = log.get(topic);
	if (last !== undefined && os.clock() - last.at < SECONDS_BETWEEN) {
		last.skipped += 1;
		return;
	}
	log.set(topic, { at: os.clock(), skipped: 0 });
	const skipped = last?.skipped ?? 0;
	warn(`Bytelane: ${message}${skipped > 0 ? ` (and ${skipped} more like it)` : ""}`);
}
