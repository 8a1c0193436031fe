/** An Instance for the simulator to make. */
export interface InstanceSpec {
	name: string;
	className: string;
	source?: string;
	children: InstanceSpec[];
}

/** The names from the DataModel down to an Instance. */
export type InstancePath = string[];

/** By a module's full name and then by a string that it requires: the module that this means, or why there is none. */
export type Requires = Record<string, Record<string, InstancePath | string>>;

/** A game, ready to be loaded: a place file, or the services to make. */
export interface Place {
	file?: string;
	services?: InstanceSpec[];
	requires: Requires;
	/** Finds the ModuleScript of a source file or folder. */
	locate: (file: string) => InstancePath | undefined;
}

/** One way of keeping a game in files. */
export interface Project {
	/** The Rojo project or sourcemap. */
	file: string;
	/** Whether TypeScript must be told the written module's type. */
	needsDeclaration: boolean;
	/** Whether the build reads the written files, so that missing ones need stand-ins on disk. */
	needsPlaceholders: boolean;
	/** The files that the game is made from. */
	inputs: () => string[];
	/** Builds the game. Temporary files go into `scratch`. */
	build: (scratch: string) => Place;
	/** The build's own copy of the written module, which must not keep the placeholder. */
	builtCopy?: string;
}
