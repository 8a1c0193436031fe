import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import path from "node:path";
import { executableIn, findOnPath, hasVersion } from "./executable";
import type { Pin } from "./readPin";

/** Gets a tool through Aftman or Rokit. Returns nothing when that manager is absent or cannot download it. */
export function installWithManager(manager: "aftman" | "rokit", pin: Pin): string | undefined {
	const [program] = findOnPath(manager);
	if (program === undefined || pin.repository === undefined) return undefined;

	const home = process.env[`${manager.toUpperCase()}_ROOT`] ?? path.join(homedir(), `.${manager}`);
	const repository = manager === "rokit" ? pin.repository.toLowerCase() : pin.repository;
	const stored = executableIn(path.join(home, "tool-storage", repository, pin.version), pin.name);
	if (hasVersion(stored, pin.version)) return stored;

	// A manager installs all that its manifest lists, so it gets a manifest of this tool alone.
	const folder = mkdtempSync(path.join(tmpdir(), "bytelane-"));
	writeFileSync(path.join(folder, `${manager}.toml`), `[tools]\n${pin.name} = "${pin.repository}@${pin.version}"\n`);
	console.error(`Installing ${pin.name} ${pin.version} with ${manager}`);
	spawnSync(program, ["install", "--no-trust-check"], { cwd: folder, stdio: ["ignore", 2, 2] });
	rmSync(folder, { recursive: true });

	if (hasVersion(stored, pin.version)) return stored;
	console.error(`${manager} could not install ${pin.name}`);
	return undefined;
}
