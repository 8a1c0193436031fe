import { execFile } from "node:child_process";
import { devNull } from "node:os";
import { promisify } from "node:util";
import type { Project } from "./Project";

// Without the variables of a hook that runs the tests, which would point Git at this repository.
const env = {
	...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_"))),
	GIT_CONFIG_GLOBAL: devNull,
	GIT_CONFIG_NOSYSTEM: "1",
};

/** Runs real Git in a project, while the daemon in this process goes on. */
export async function git({ root }: Project, ...args: string[]): Promise<string> {
	const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
	return (await promisify(execFile)("git", [...identity, ...args], { cwd: root, env })).stdout;
}

export async function commitAll(project: Project): Promise<void> {
	await git(project, "add", "--all");
	await git(project, "commit", "--message", "Change");
}

/** Makes a repository of the project, with all that it has in the first commit. */
export async function initRepository(project: Project): Promise<void> {
	project.write("../.gitignore", "sourcemap.json\n.sourcemap.json.draft\n");
	await git(project, "init", "--initial-branch", "main");
	await commitAll(project);
}

/** Has a teammate change a clone, and gives the project the result as a branch. */
export async function branchFrom(project: Project, teammate: Project, name: string, change: () => void): Promise<void> {
	await git(teammate, "clone", project.root, ".");
	change();
	await commitAll(teammate);
	await git(project, "fetch", teammate.root, `main:${name}`);
}
