import type { Schema } from "../../../codec/schema/Schema";
import { belongsTo, type Channel } from "../../../transport";
import { READING_METHODS, readinessMethods } from "../methods";
import { createApi, type Method, type Methods, type PropertySide, rootPart } from "../Part";
import { rounded } from "../value/exportValue";
import { NO_SIGHT, publicSchemaOf, restrict } from "../visibility/publicSchema";
import { PropertyClient } from "./PropertyClient";
import { receiveTogether } from "./receiveTogether";

function refusing(names: readonly string[]): Methods {
	const methods: Record<string, Method> = {};
	for (const name of names) methods[name] = ({ target }) => belongsTo("server", `${target.name}.${name}`);
	return methods;
}

const CLIENT_METHODS: Methods = {
	...READING_METHODS,
	...refusing(["set", "setShared", "setFor", "getFor", "observeFor"]),
	...refusing(["update", "insert", "insertAt", "removeAt", "refreshVisibility"]),
};

/** A property on a client. `fullSchema` and `initial` have the hidden parts too. */
export function createClientSide(channel: Channel, fullSchema: Schema, initial: unknown): PropertySide {
	const schema = publicSchemaOf(fullSchema);
	const client = new PropertyClient(channel, schema, rounded(schema, restrict(fullSchema, initial, NO_SIGHT)));
	const root = rootPart({
		name: channel.name,
		schema,
		source: client,
		methods: CLIENT_METHODS,
		isClient: true,
		isEditing: false,
	});
	return {
		api: createApi(root, { ...refusing(["of", "clearFor"]), ...readinessMethods(client) }),
		receive: (message) => receiveTogether(client, message),
		start: () => client.start(),
	};
}
