import { ClassTable } from "../instances/ClassTable";
import type { WorldOptions } from "../types";
import { actorClass } from "./actorClass";
import { dataStoreClasses } from "./dataStoreClasses";
import { instanceClass, objectClass } from "./instanceClass";
import { messagingClass } from "./messagingClass";
import { reflectionClass } from "./reflectionClass";
import { remoteClasses } from "./remoteClasses";
import { serviceClasses } from "./serviceClasses";
import { spatialClasses } from "./spatialClasses";
import { guardUnsafeMethods } from "./threadSafety";

const LAYERS = [
	{
		Object: objectClass,
		Instance: instanceClass,
		Actor: actorClass,
		MessagingService: messagingClass,
		ReflectionService: reflectionClass,
	},
	serviceClasses,
	spatialClasses,
	remoteClasses,
	dataStoreClasses,
].map(guardUnsafeMethods);

/** Describing a class is slow, so worlds without extensions share one table. */
const standardClasses = new ClassTable(LAYERS);

export function createClassTable(extensions?: WorldOptions["classes"]): ClassTable {
	return extensions ? new ClassTable([...LAYERS, extensions]) : standardClasses;
}
