import { raise } from "../../codec/raise";
import { expectOptions } from "../../codec/schema/define";
import { fingerprintOf, signatureOf } from "../../codec/schema/fingerprint";
import type { Schema } from "../../codec/schema/Schema";
import { show } from "../../codec/show";
import { stubOf } from "../../loading/loadLater";
import { ByRemote } from "./ByRemote";
import { labelOf, type Wrapping } from "./findRoute";
import type { Members } from "./members";
import type { Remote, RemoteTypes } from "./types";
import { forwarding } from "./varargs";
import { wayOf } from "./Way";
import { wrapEvent } from "./wrapEvent";
import type { wrapFunction } from "./wrapFunction";

const CLASSES = ["RemoteEvent", "UnreliableRemoteEvent", "RemoteFunction"];
const CALLBACKS = ["OnServerInvoke", "OnClientInvoke"];

// A game of events alone loads no queries.
const wrapFunctionLater = stubOf<typeof wrapFunction>("compat/remotes/wrapFunction", "wrapFunction");
const wrapped = new ByRemote<{ readonly wrapper: object; readonly fingerprint: string }>();
const remoteOf = new WeakMap<object, Remote>();

function createWrapper(wrapping: Wrapping): object {
	const remote = wrapping.remote as unknown as Members;
	const wrapper: Members = {};
	const setCallback = remote.ClassName === "RemoteFunction" ? wrapFunctionLater(wrapping, wrapper) : undefined;
	if (setCallback === undefined) wrapEvent(wrapping, wrapper);
	remoteOf.set(wrapper, wrapping.remote);
	// All else, such as `Name` or `Destroy`, is the Instance's.
	return setmetatable(wrapper, {
		__index: (_, key) => {
			const member = remote[key as string];
			return typeIs(member, "function") ? forwarding(member, remote) : member;
		},
		__newindex: (_, key, value) => {
			if (setCallback !== undefined && CALLBACKS.includes(key as string)) setCallback(key as string, value);
			else remote[key as string] = value;
		},
		__tostring: () => tostring(remote),
	});
}

/** Returns an object with a remote's methods, signals and callbacks, whose calls travel in Bytelane's batches. */
export function wrapRemote(given: Remote, types: RemoteTypes = {}): object {
	const remote = remoteOf.get(given) ?? given;
	if (!typeIs(remote, "Instance") || !CLASSES.includes(remote.ClassName))
		raise(`wrapRemote takes a RemoteEvent, an UnreliableRemoteEvent or a RemoteFunction, got ${show(remote)}.`);
	expectOptions(types, ["toServer", "toClient"], "wrapRemote");
	const label = labelOf(remote);
	const toServer = wayOf(types.toServer, `${label}: toServer`);
	const toClient = wayOf(types.toClient, `${label}: toClient`);
	const signatures = [toServer, toClient].map(({ bare }) => signatureOf(bare as unknown as Schema));
	const fingerprint = fingerprintOf(`${remote.ClassName} ${signatures.join(" ")}`);
	const known = wrapped.findOrCreate(remote, () => ({
		wrapper: createWrapper({ remote, label, fingerprint, toServer, toClient }),
		fingerprint,
	}));
	if (known.fingerprint !== fingerprint)
		raise(`${label} has been wrapped with other types. Wrap it in one module that all scripts require.`);
	return known.wrapper;
}
