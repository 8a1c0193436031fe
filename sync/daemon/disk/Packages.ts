import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { z } from "zod";
import { parseFileName } from "./fileNames";
import { readScript } from "./readScript";

export const PROJECT_FILES = ["default.project.json", "default.project.jsonc"];

const pathSchema = z.union([z.string(), z.object({ optional: z.string() }).transform(({ optional }) => optional)]);
const nodeSchema = z.looseObject({ $path: pathSchema.optional() });
const projectSchema = z.object({ tree: nodeSchema });
type Tree = z.infer<typeof nodeSchema>;

/** Wally's `_Index/a_b@1.0.0/b`, and pesde's `.pesde/a+b/1.0.0/b` or, for a package from Wally, `.pesde/a_b@1.0.0/b`. */
const INSTALLED = /(?:^|\/)(?:_Index\/[^/]+|\.pesde\/(?:[^/]+@[^/]+|[^/@]+\/[^/]+))\/[^/]+/;
const PACKAGE_FOLDER = new RegExp(`${INSTALLED.source}$`);

/** Where a package keeps its code. */
interface Layout {
	/** The folders from the package's own down to the code. */
	inner: string[];
	/** The file that is the package, if its project names one, and the `init` name under which it is shown. */
	main?: { name: string; alias: string };
}

/** What a project says of the files in the folder of its code. */
export interface Selection {
	/** Those that it builds, unless that is all of them. */
	listed?: Set<string>;
	/** The names of the instances that it adds from elsewhere, which are left out. */
	others: string[];
}

/** What is known of a path, apart from the disk. */
export interface Knowledge {
	/** Whether it names an instance. */
	isInStudio(folder: string): boolean;
	/** Whether it was a script's file, or a folder of such files, when the two sides last agreed. */
	isSynced(path: string): boolean;
}

/** Whether a path is in a package that Wally or pesde installed. */
export function isInstalled(path: string): boolean {
	return INSTALLED.test(path);
}

/** Only the paths matter, so a name in another encoding is no reason to give up. */
function readTree(file: string): Tree | undefined {
	const { text, roughText } = readScript(file) ?? {};
	return projectSchema.safeParse(parse(text ?? roughText ?? "")).data?.tree;
}

function namesIn(path = ""): string[] {
	return path.split(/[\\/]/).filter((name) => name !== "" && name !== ".");
}

function childrenOf(tree: Tree): string[] {
	return Object.keys(tree).filter((key) => !key.startsWith("$"));
}

/** pesde writes projects that list some of a package's files and folders under their own names. */
function selectionOf(tree: Tree): Selection | undefined {
	const hasInit = /^init(\.luau?)?$/.test(tree.$path ?? "");
	if (!hasInit && (tree.$path !== undefined || tree.$className !== "Folder")) return undefined;
	const listed = new Set(hasInit ? ["init.luau", "init.lua"] : []);
	const others: string[] = [];
	for (const child of childrenOf(tree)) {
		const [name, ...below] = namesIn(nodeSchema.safeParse(tree[child]).data?.$path);
		if (below.length === 0 && name?.replace(/\.luau?$/, "") === child) listed.add(name);
		else others.push(child);
	}
	return { listed, others };
}

/**
 * Most Wally packages keep their code in a folder such as `src`, which their Rojo project puts in the package's place.
 * The rest of the daemon sees it there too: `signal/src/init.lua` on disk is `signal/init.lua` to it.
 */
export class Packages {
	private layouts = new Map<string, Layout>();

	constructor(private readonly root: string) {}

	clear(): void {
		this.layouts.clear();
	}

	/**
	 * Follows the project of a folder that holds these names, or returns nothing for a plain folder. One that was not
	 * installed stays plain if Studio already has it so. Throws for a package whose project does not say where its code is.
	 */
	open(folder: string, names: string[], known: Knowledge): Selection | undefined {
		const file = PROJECT_FILES.find((name) => names.includes(name));
		if (file === undefined || !folder.includes("/")) return undefined;
		const outer = join(this.root, this.toDisk(folder));
		const tree = readTree(join(outer, file));
		const isPackageFolder = PACKAGE_FOLDER.test(folder);
		const selection = tree && (isPackageFolder || names.includes("pesde.toml")) ? selectionOf(tree) : undefined;
		if (selection) return selection;

		const inner = namesIn(tree?.$path);
		const first = parseFileName(inner[0] ?? "")?.stem ?? inner[0];
		const script = parseFileName(inner.at(-1) ?? "");
		const main = script && { name: inner.pop()!, alias: `init${script.suffix.replace(".module", "")}` };
		const code = join(outer, ...inner);
		const leadsOut = inner.includes("..") || (existsSync(code) && realpathSync(code) !== code);
		if (!isPackageFolder) {
			if (first !== undefined && known.isInStudio(`${folder}/${first}`)) return undefined;
			const wouldHide = (name: string) => known.isSynced(`${folder}/${name}`) && !existsSync(join(code, name));
			const isWhole = !leadsOut && existsSync(join(code, main?.name ?? "")) && !names.some(wouldHide);
			if (tree?.$path === undefined || !(isWhole || names.includes("wally.toml"))) return undefined;
		}
		if (tree?.$path === undefined) throw new Error(`its ${file} gives no "$path" for the package`);
		if (leadsOut) throw new Error(`the "$path" in its ${file} leads out of the package`);
		this.layouts.set(folder, { inner, main });
		return { others: childrenOf(tree) };
	}

	/** The name under which a file of this folder is shown. */
	aliasOf(folder: string, name: string): string {
		const main = this.layouts.get(folder)?.main;
		return main?.name === name ? main.alias : name;
	}

	/** A package's path gives its own folder, and with a slash at the end, the folder of its code. */
	toDisk(path: string): string {
		if (this.layouts.size === 0) return path;
		const names = path.split("/");
		return names
			.flatMap((name, index) => {
				const layout = this.layouts.get(names.slice(0, index).join("/"));
				return layout ? [...layout.inner, layout.main?.alias === name ? layout.main.name : name] : name;
			})
			.join("/");
	}

	/** Returns nothing for what is in a package and beside its code. */
	fromDisk(path: string): string | undefined {
		const names = path.split("/");
		let folder = names.shift()!;
		while (names.length > 0) {
			const inner = this.layouts.get(folder)?.inner ?? [];
			if (inner.some((name) => name !== names.shift()) || names.length === 0) return undefined;
			folder += `/${this.aliasOf(folder, names.shift()!)}`;
		}
		return folder;
	}

	/** Follows a folder that the daemon has moved. */
	move(from: string, to: string): void {
		const moved = (path: string) => (`${path}/`.startsWith(`${from}/`) ? to + path.slice(from.length) : path);
		this.layouts = new Map([...this.layouts].map(([path, layout]) => [moved(path), layout]));
	}
}
