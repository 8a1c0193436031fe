import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGE } from "./Lune";

export interface DaemonProcess {
	output(): string;
	/** Resolves once it listens, and rejects if it ends first. */
	port(): Promise<number>;
	exitCode: Promise<number | null>;
	kill(signal: NodeJS.Signals): Promise<number | null>;
}

/** Runs the `bytelane-sync` command in a process of its own. */
export function spawnDaemon(cwd: string, args: string[]): DaemonProcess {
	const loader = pathToFileURL(require.resolve("tsx")).href;
	const child = spawn(process.execPath, ["--import", loader, path.join(PACKAGE, "daemon/main.ts"), ...args], { cwd });
	const exitCode = once(child, "close").then(([code]) => code as number | null);
	let output = "";
	const listening = new Promise<number>((resolve) => {
		for (const stream of [child.stdout, child.stderr]) {
			stream.setEncoding("utf8").on("data", (text: string) => {
				output += text;
				const port = /127\.0\.0\.1:(\d+) /.exec(output)?.[1];
				if (port) resolve(Number(port));
			});
		}
	});
	return {
		output: () => output,
		port: () => Promise.race([listening, exitCode.then(() => Promise.reject(new Error(output)))]),
		exitCode,
		kill: (signal) => {
			child.kill(signal);
			return exitCode;
		},
	};
}
