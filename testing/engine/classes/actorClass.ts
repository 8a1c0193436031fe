import type { ClassDefinition } from "../instances/ClassTable";
import { nodeOf } from "../instances/proxy";
import { copyForBindable } from "../network/remoteArguments";
import { rest, variadicAfter } from "../runtime/varargs";

const signalFor = (actor: Instance, topic: unknown) => nodeOf(actor).signal(`Message ${topic}`);

function binder(name: string, parallel: boolean) {
	return (actor: Instance, topic: string, callback: unknown) => {
		nodeOf(actor).machine.scheduler.expectActor(name);
		return signalFor(actor, topic).connect(callback, { parallel });
	};
}

export const actorClass: ClassDefinition = {
	methods: {
		BindToMessage: binder("BindToMessage", false),
		BindToMessageParallel: binder("BindToMessageParallel", true),
		SendMessage: variadicAfter((actor: Instance, topicAndArgs) => {
			const args = copyForBindable(rest(topicAndArgs));
			nodeOf(actor).machine.scheduler.defer(() => signalFor(actor, topicAndArgs[0]).fire(args));
		}),
	},
};
