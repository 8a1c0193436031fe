import { runtimeCodecOf } from "../../codec/codecSource";
import { defineNamespace } from "../../messaging/defineNamespace";
import { asDefinition, type Definition } from "../../messaging/Definition";
import { runInThread } from "../../scheduling/runInThread";
import { type Channel, clientHalf, currentSide, openChannel } from "../../transport";
import { Pending } from "./Pending";

// Declarations that waited for the server resume one by one, and each would hand over its early messages before the next
// is known. Those events are opened together in the next frame instead, which keeps the order of their messages.
const unopened = new Array<Channel>();

function openChannels(): void {
	if (unopened.isEmpty()) return;
	unopened.forEach(openChannel);
	unopened.clear();
	clientHalf().releaseEarlyMessages();
}

/** A packet, query or property that a client gets without yielding, and can use once the server has declared it. */
export class Declaration<Api> extends Pending<Api> {
	/**
	 * @param label Its name in errors, statistics and middleware.
	 * @param key What tells it from all others of its section, where the label does not.
	 */
	public constructor(label: string, definition: Api, key = label) {
		super();
		const { section, idCount, signature, create } = definition as Definition;
		let hasWaited = false;

		const named = asDefinition<Api>({
			section,
			idCount,
			signature,
			create: (_, id) => {
				const created = create(label, id);
				// Declarations are spread over a game's scripts, so a compiled module cannot be expected to know them.
				for (const { schema, use } of created.codecs) use(runtimeCodecOf(schema));
				const member = { ...created, codecs: [] };
				if (!hasWaited || section !== "packets") return member;
				task.delay(0, openChannels);
				for (const channel of member.channels) unopened.push(channel);
				return { ...member, channels: [] };
			},
		});
		const define = (): void => this.provide(defineNamespace(`${key} (${section})`, () => ({ named })).named);
		if (currentSide() === "client") runInThread(define);
		else define();
		hasWaited = true;
	}
}
