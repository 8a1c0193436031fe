import type { Client, World } from "../../../testing";
import { countTo } from "../../support/networkGames";
import { batchOf, remotesOf, varint } from "../../transport/rawClient";

const FOR_INSTANCES = string.char(8);
const MOST_NAMED = 128;

/** Takes down all that the server fires at one client, and asks for more as a changed client could. */
export class Eavesdropper {
	/** As the server knows them, so also those that the client cannot see. */
	readonly instances = new Set<Instance>();
	private readonly texts = new Array<string>();

	constructor(
		world: World,
		readonly client: Client,
	) {
		world.intercept((call) => {
			if (call.client !== client || call.direction !== "toClient") return;
			for (const position of $range(1, call.args.n)) this.note(call.args[position - 1]);
		});
	}

	/** Each match of a pattern in any string or buffer so far. */
	find(pattern: string): Set<string> {
		const found = new Set<string>();
		for (const text of this.texts) for (const [match] of text.gmatch(pattern)) found.add(match as string);
		return found;
	}

	forget(): void {
		this.instances.clear();
		this.texts.clear();
	}

	/** Asks the property with this id for its whole value, and for Instances: by their numbers, and by naming them. */
	pry(id: number, suspects: readonly Instance[]): void {
		const { reliable } = remotesOf(this.client);
		const named = suspects
			.mapFiltered((instance) => this.client.replicaOf(instance))
			.filter((_, at) => at < MOST_NAMED);
		const numbers = FOR_INSTANCES + countTo(MOST_NAMED).map(varint).join("");
		reliable.FireServer(batchOf([id, ""]));
		if (named.isEmpty()) reliable.FireServer(batchOf([id, numbers]));
		else
			reliable.FireServer(
				batchOf([id, numbers, named.size()]),
				named.map((instance) => [instance]),
			);
	}

	private note(value: unknown): void {
		if (typeIs(value, "buffer")) this.texts.push(buffer.tostring(value));
		else if (typeIs(value, "string")) this.texts.push(value);
		else if (typeIs(value, "Instance")) this.instances.add(value);
		else if (typeIs(value, "table")) {
			for (const [key, item] of value as Map<unknown, unknown>) {
				this.note(key);
				this.note(item);
			}
		}
	}
}
