import { createRandom } from "../datatypes/createRandom";
import { datatypes } from "../datatypes/datatypes";
import { createDateTimeLibrary } from "../datatypes/dateTime";
import { SeededRandom } from "../datatypes/SeededRandom";
import { requireLune } from "../lune";
import { EPOCH } from "../runtime/Clock";
import { refuseInParallel } from "../runtime/phase";
import { createCoroutineLibrary, createTaskLibrary } from "../runtime/threadLibraries";
import { Args, variadic } from "../runtime/varargs";
import type { ScriptOwner } from "./ScriptOwner";

const doNothing = () => {};

/** Lune lacks the profiler's functions. */
const debugLibrary = table.freeze({
	...(debug as object),
	profilebegin: doNothing,
	profileend: doNothing,
	setmemorycategory: doNothing,
	resetmemorycategory: doNothing,
});

function toLine(args: Args): string {
	const parts = new Array<string>();
	for (const index of $range(1, args.n)) parts.push(tostring(args[index - 1]));
	return parts.join(" ");
}

function createInstance(machine: ScriptOwner, className: string, parent?: Instance): Instance {
	refuseInParallel("Instance.new");
	const { classes } = machine.simulation;
	if (!classes.has(className) || classes.get(className).tags.has("NotCreatable")) {
		error(`Unable to create an Instance of type "${className}"`, 0);
	}
	const instance = machine.createNode(className).instance();
	instance.Parent = parent;
	return instance;
}

/** A host keeps Lune's own threads, clock and output. */
function realTimeGlobals(): object {
	return { task: requireLune("task"), tick: () => EPOCH + os.clock(), time: os.clock, debug: debugLibrary };
}

function virtualTimeGlobals({ scheduler, output, profiler }: ScriptOwner, inActor: boolean): object {
	const { clock } = scheduler;
	const taskLibrary = createTaskLibrary(scheduler, inActor);
	const unixTime = () => EPOCH + math.floor(clock.now);
	return {
		task: taskLibrary,
		wait: taskLibrary.wait,
		delay: taskLibrary.delay,
		spawn: (callback: Callback) => taskLibrary.delay(0, callback) as unknown,
		coroutine: createCoroutineLibrary(scheduler),
		tick: () => EPOCH + clock.now,
		time: () => clock.now,
		DateTime: createDateTimeLibrary(() => EPOCH + clock.now),
		os: table.freeze({
			clock: () => clock.now,
			time: (date?: DateTable) => (date ? os.time(date) : unixTime()),
			date: (format = "%c", moment = unixTime()) => os.date(format, moment),
			difftime: os.difftime,
		}),
		debug: table.freeze({
			...debugLibrary,
			profilebegin: (label: unknown) => profiler.begin(label),
			profileend: () => profiler.finish(),
		}),
		print: variadic((args) => output.print(toLine(args))),
		warn: variadic((args) => output.warn(toLine(args))),
	};
}

/** The globals that Roblox has and Lune lacks, or that must differ from peer to peer and Actor to Actor. */
export function createGlobals(machine: ScriptOwner, inActor: boolean): Map<string, unknown> {
	const { random, isHost } = machine.simulation;
	const globals = {
		...datatypes,
		...(isHost ? realTimeGlobals() : virtualTimeGlobals(machine, inActor)),
		game: machine.root.instance(),
		workspace: machine.service("Workspace").instance(),
		Instance: { new: (className: string, parent?: Instance) => createInstance(machine, className, parent) },
		Random: { new: (seed?: number) => createRandom(new SeededRandom(seed ?? random.NextInteger(0, 2 ** 32))) },
		_G: {},
		shared: {},
	};
	return globals as unknown as Map<string, unknown>;
}
