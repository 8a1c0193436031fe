export interface SavedInstance {
	className: string;
	name: string;
	source?: string;
	attributes?: Record<string, unknown>;
	tags?: string[];
	disabled?: boolean;
	runContext?: string;
	sandboxed?: boolean;
	capabilities?: string;
	children: SavedInstance[];
}

function scriptOf(className: string) {
	return (name: string, source: string, ...children: SavedInstance[]): SavedInstance => ({
		className,
		name,
		source,
		children,
	});
}

export const serverScript = scriptOf("Script");
export const localScript = scriptOf("LocalScript");
export const moduleScript = scriptOf("ModuleScript");

export function instance(className: string, name: string, ...children: SavedInstance[]): SavedInstance {
	return { className, name, children };
}

export function folder(name: string, ...children: SavedInstance[]): SavedInstance {
	return instance("Folder", name, ...children);
}

export function service(className: string, ...children: SavedInstance[]): SavedInstance {
	return instance(className, className, ...children);
}

/** A place whose only contents are these children of Workspace. */
export function workspace(...children: SavedInstance[]): SavedInstance[] {
	return [service("Workspace", ...children)];
}

/** One sorted line for each of the game's own instances, such as `Workspace.Main Script: print(1)`. */
export function outline(services: SavedInstance[]): string[] {
	const lines = (item: SavedInstance, parent: string): string[] => [
		`${parent}.${item.name} ${item.className}${item.source === undefined ? "" : `: ${item.source}`}`,
		...item.children.flatMap((child) => lines(child, `${parent}.${item.name}`)),
	];
	const all = services.flatMap(({ name, children }) => children.flatMap((child) => lines(child, name)));
	return all.filter((line) => !line.startsWith("ServerStorage.BytelaneSync")).sort();
}
