// Starts `scripts/commands/<name>.ts`. Plain JavaScript without dependencies, because it must run on a fresh clone.
const { spawnSync } = require("node:child_process");
const { existsSync, readFileSync } = require("node:fs");
const path = require("node:path");

const root = path.dirname(__dirname);

/** @param {string} folder */
function readManifest(folder) {
	const file = path.join(root, folder, "package.json");
	return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

function installMissingPackages() {
	const pins = Object.entries(readManifest(".").devDependencies);
	if (pins.every(([name, version]) => readManifest(`node_modules/${name}`).version === version)) return;

	console.log("Installing npm packages");
	// Through a shell, since npm is a batch file on Windows.
	const { status } = spawnSync("npm ci --include=dev --ignore-scripts", { cwd: root, shell: true, stdio: "inherit" });
	if (status !== 0) process.exit(1);
}

async function main() {
	const [name, ...args] = process.argv.slice(2);
	const command = path.join(__dirname, "commands", `${name}.ts`);
	if (!existsSync(command)) {
		console.error(`There is no command "${name}" in scripts/commands.`);
		process.exit(1);
	}

	installMissingPackages();
	require("tsx/cjs/api").register();
	const { CommandError } = require("./support/CommandError");
	try {
		await require(command).default(args);
	} catch (error) {
		console.error(error instanceof CommandError ? error.message : error);
		process.exitCode = 1;
	}
}

void main();
