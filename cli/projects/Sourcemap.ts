import path from "node:path";
import { canonical, moduleKey } from "../files";
import type { InstancePath } from "./Project";

/** Rojo's sourcemap format, which the sync tool writes too. */
export interface SourcemapNode {
	name: string;
	className: string;
	filePaths?: string[];
	children?: SourcemapNode[];
}

export function isSourcemapNode(value: unknown): value is SourcemapNode {
	const { name, className, filePaths = [], children = [] } = (value ?? {}) as Record<string, unknown>;
	if (!Array.isArray(filePaths) || !Array.isArray(children)) return false;
	const texts: unknown[] = [name, className, ...(filePaths as unknown[])];
	return texts.every((text) => typeof text === "string") && children.every(isSourcemapNode);
}

/** What Rojo makes ModuleScripts of, besides Luau. A package's project stands for its folder. */
const OTHER_MODULE = /[\\/]default\.project\.jsonc?$|(\.model)?\.(jsonc?|toml|ya?ml|rbxmx?)$/;

/** The files of a sourcemap whose relative paths start at `folder`. */
export class Sourcemap {
	readonly files: string[] = [];
	/** Each ModuleScript, by `moduleKey`. */
	readonly modules = new Map<string, InstancePath>();
	/** The Luau file of each ModuleScript that has one. */
	readonly scripts: [file: string, place: InstancePath][] = [];
	private readonly otherModules = new Map<string, InstancePath>();

	constructor(
		readonly root: SourcemapNode,
		private readonly folder: string,
	) {
		this.index(root, []);
	}

	scriptOf(node: SourcemapNode): string | undefined {
		return this.filesOf(node).find((file) => /\.luau?$/.test(file));
	}

	nodeAt(place: InstancePath): SourcemapNode | undefined {
		let node: SourcemapNode | undefined = this.root;
		for (const name of place) node = node?.children?.find((child) => child.name === name);
		return node;
	}

	scriptAt(place: InstancePath): string | undefined {
		const node = this.nodeAt(place);
		return node && this.scriptOf(node);
	}

	/** The ModuleScript of a file or folder of any kind, named with or without its extension. */
	moduleOf(file: string): InstancePath | undefined {
		const key = moduleKey(canonical(file));
		return (
			this.modules.get(key) ??
			this.modules.get(`${key}.module`) ??
			this.otherModules.get(key.replace(OTHER_MODULE, ""))
		);
	}

	/** Where a module that is not listed yet would stand, going by the listed module nearest to it on disk. */
	predict(file: string): InstancePath | undefined {
		// The sync tool may end a module's file in `.module.luau`.
		const wanted = moduleKey(file)
			.replace(/\.module$/, "")
			.split(path.sep);
		let best: { shared: number; depth: number; place: InstancePath } | undefined;
		for (const [key, place] of this.modules) {
			const segments = key.split(path.sep);
			let shared = 0;
			while (shared < segments.length && segments[shared] === wanted[shared]) shared++;
			const kept = place.length - (segments.length - shared);
			// A deeper one may be in a Wally package, whose `src` folder is no Instance.
			const isNearer = shared > (best?.shared ?? 0) || (shared === best?.shared && segments.length < best.depth);
			if (kept >= 0 && isNearer) {
				best = { shared, depth: segments.length, place: [...place.slice(0, kept), ...wanted.slice(shared)] };
			}
		}
		return best?.place;
	}

	private filesOf(node: SourcemapNode): string[] {
		return (node.filePaths ?? []).map((file) => canonical(path.resolve(this.folder, file)));
	}

	private index(node: SourcemapNode, place: InstancePath): void {
		const files = this.filesOf(node);
		this.files.push(...files);
		if (node.className === "ModuleScript") {
			const script = this.scriptOf(node);
			if (script !== undefined) {
				this.modules.set(moduleKey(script), place);
				this.scripts.push([script, place]);
			}
			for (const file of files)
				if (OTHER_MODULE.test(file)) this.otherModules.set(file.replace(OTHER_MODULE, ""), place);
		}
		for (const child of node.children ?? []) this.index(child, [...place, child.name]);
	}
}
