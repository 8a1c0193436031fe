import { backOff } from "./backOff";
import { isAlive, startWorker } from "./threads";

/** A game that listens and disconnects in turn would otherwise use up its requests to subscribe. */
const LINGER_SECONDS = 5;

/** Keeps a subscription to one of MessagingService's topics for as long as it is wanted. */
export class Subscription {
	private isWanted = false;
	private connection?: RBXScriptConnection;
	private worker?: thread;

	public constructor(
		private readonly address: string,
		private readonly hear: (data: unknown) => void,
	) {}

	public setWanted(isWanted: boolean): void {
		this.isWanted = isWanted;
		if (!isAlive(this.worker)) this.worker = startWorker(() => this.work());
	}

	private work(): void {
		const service = game.GetService("MessagingService");
		let failures = 0;
		while (this.isWanted !== (this.connection !== undefined)) {
			if (this.isWanted) {
				const [ok, result] = pcall(() => service.SubscribeAsync(this.address, ({ Data }) => this.hear(Data)));
				if (ok) this.connection = result;
				else task.wait(backOff("subscribe", result, ++failures));
			} else {
				task.wait(LINGER_SECONDS);
				if (this.isWanted) return;
				this.connection!.Disconnect();
				this.connection = undefined;
			}
		}
	}
}
