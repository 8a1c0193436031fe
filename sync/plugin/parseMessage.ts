import type { DaemonMessage } from "../shared/protocol";

const HttpService = game.GetService("HttpService");

type Fields = Record<string, unknown>;

function isOperation(value: unknown): boolean {
	if (!typeIs(value, "table")) return false;
	const { kind, id, revision, parent, name, className, source } = value as Fields;
	if (!typeIs(id, "string") || !typeIs(revision, "number")) return false;
	if (kind === "remove") return true;
	const hasPlace = typeIs(parent, "string") && typeIs(name, "string") && typeIs(className, "string");
	return (kind === "create" || kind === "update") && hasPlace && (source === undefined || typeIs(source, "string"));
}

function isValid(message: Fields): boolean {
	if (message.type === "refused") return typeIs(message.reason, "string") && typeIs(message.retry, "boolean");
	if (message.type === "notice") return typeIs(message.text, "string") && typeIs(message.isWarning, "boolean");
	if (message.type !== "apply") return message.type === "welcome";
	return typeIs(message.operations, "table") && (message.operations as defined[]).every(isOperation);
}

/** Returns nothing unless the text is a well-formed message from the daemon. */
export function parseMessage(text: string): DaemonMessage | undefined {
	const [isJson, message] = pcall(() => HttpService.JSONDecode(text));
	return isJson && typeIs(message, "table") && isValid(message as Fields) ? (message as DaemonMessage) : undefined;
}
