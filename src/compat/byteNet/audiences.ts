import { show } from "../../codec/show";
import { isPlayer } from "../../transport";
import { adviseOnce } from "../shared/advice";
import type { Api } from "./loosened";

/** ByteNet Max queued a message for whatever it was given, and so lost it without a word. */
export function adviseOfStranger(place: string, stranger: unknown): void {
	adviseOnce(place, `was given ${show(stranger)}, which gets nothing. Give it a Player.`);
}

/** The Players of a list or a set. */
function playersIn(audience: object, place: string): Player[] {
	const players = new Array<Player>();
	for (const [key, entry] of audience as Map<unknown, unknown>) {
		if (entry === false) continue;
		const recipient = entry === true ? key : entry;
		if (isPlayer(recipient)) players.push(recipient);
		else adviseOfStranger(place, recipient);
	}
	return players;
}

export function loosenAudiences(api: Api, name: string): void {
	const { sendToList, sendToAllExcept } = api as Record<string, (data: unknown, to?: unknown) => void>;
	api.sendToList = (data: unknown, audience: unknown) => {
		// A send that raises sends nothing, so the audience is looked at only after one has.
		if (pcall(sendToList, data, audience)[0]) return;
		sendToList(data, typeIs(audience, "table") ? playersIn(audience, `${name}.sendToList`) : audience);
	};
	api.sendToAllExcept = (data: unknown, except: unknown) => {
		if (except === undefined || isPlayer(except)) return sendToAllExcept(data, except);
		adviseOnce(`${name}.sendToAllExcept`, `was given ${show(except)}, and leaves no one out. Give it one Player.`);
		sendToAllExcept(data);
	};
}
