import type { ClientSending, PacketListening, QueryListening, ServerSending } from "./messaging/types";
import type { ClientApi, Entities, ServerApi } from "./state/entities/types";
import type { ClientProperty, Property } from "./state/property/types";

type Side = "server" | "client";

type Without<Member, Keys> = Omit<Member, Keys & keyof Member>;

type Listening = keyof PacketListening<unknown, unknown>;

type PacketView<Member, T, Of extends Side> = Of extends "server"
	? Without<Member, Listening | keyof ClientSending<T>> & Hearing<Member, "send", PacketListening<T, Player>>
	: Without<Member, Listening | keyof ServerSending<T>> & Hearing<Member, "sendTo", PacketListening<T, undefined>>;

/** A side listens to a packet if the other may send it. */
type Hearing<Member, Send extends string, Methods> = Send extends keyof Member ? Methods : unknown;

type Answering = Exclude<keyof QueryListening<unknown, unknown, unknown>, `_nominal_${string}`>;

type MemberView<Member, Of extends Side> =
	Member extends PacketListening<infer T, unknown>
		? PacketView<Member, T, Of>
		: Member extends { readonly invoke: Callback }
			? Of extends "server"
				? Pick<Member, Answering & keyof Member>
				: Without<Member, Answering>
			: Member extends { readonly invokeClient: Callback }
				? Of extends "client"
					? Pick<Member, Answering & keyof Member>
					: Without<Member, Answering>
				: Member extends Property<infer T, infer Seen>
					? Of extends "server"
						? Member
						: ClientProperty<T, Seen>
					: keyof Entities<object> extends keyof Member
						? Pick<Member, (Of extends "server" ? keyof ServerApi : keyof ClientApi) & keyof Member>
						: { readonly [Name in keyof Member]: MemberView<Member[Name], Of> };

/** A namespace, or one of its members, with only what the server may call. */
export type ServerView<Namespace> = MemberView<Namespace, "server">;

/** A namespace, or one of its members, with only what a client may call. */
export type ClientView<Namespace> = MemberView<Namespace, "client">;
