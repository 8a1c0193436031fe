import { createRequire } from "node:module";
import { installSync } from "../build/buildSync";
import { fromRoot } from "../support/root";

/** `npm run sync [-- build] [flags]`: runs `bytelane-sync` from its source, in the folder where npm was called. */
export default function sync(args: string[]): void {
	installSync();
	const main = fromRoot("sync/daemon/main.ts");
	process.chdir(process.env.INIT_CWD ?? ".");
	// In this process, so that a signal reaches the daemon itself.
	process.argv = [process.execPath, main, ...args];
	createRequire(main)(main);
}
