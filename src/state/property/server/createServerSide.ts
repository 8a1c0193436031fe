import type { Schema } from "../../../codec/schema/Schema";
import type { Channel } from "../../../transport";
import { readinessMethods } from "../methods";
import { createApi, type PropertySide, rootPart } from "../Part";
import { PropertyServer } from "./PropertyServer";
import { SERVER_METHODS, SERVER_ROOT_METHODS } from "./serverMethods";

/** A property on the server, or in edit mode. */
export function createServerSide(channel: Channel, schema: Schema, initial: unknown, isEditing: boolean): PropertySide {
	const server = new PropertyServer(channel, schema, initial);
	const root = rootPart({
		name: channel.name,
		schema,
		source: server,
		methods: SERVER_METHODS,
		isClient: false,
		isEditing,
	});
	return {
		api: createApi(root, { ...SERVER_ROOT_METHODS, ...readinessMethods() }),
		receive: (message, player) => server.requests.answer(message, player!),
		start: isEditing ? undefined : () => server.start(),
	};
}
