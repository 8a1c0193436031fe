import { runInThread } from "../../scheduling/runInThread";

/** Keeps something for each remote, until that is destroyed. */
export class ByRemote<Kept extends defined> {
	private readonly all = new Map<Instance, Kept>();

	public constructor(private readonly onDestroyed?: (kept: Kept) => void) {}

	public find(remote: Instance): Kept | undefined {
		return this.all.get(remote);
	}

	public findOrCreate(remote: Instance, create: () => Kept): Kept {
		const known = this.all.get(remote);
		if (known !== undefined) return known;
		const kept = create();
		this.all.set(remote, kept);
		const forget = (): void => {
			this.all.delete(remote);
			this.onDestroyed?.(kept);
		};
		// In a thread of our own, since a connection ends with the script that made it.
		runInThread(() => remote.Destroying.Connect(forget));
		return kept;
	}
}
