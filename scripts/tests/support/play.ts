import assert from "node:assert/strict";
import path from "node:path";
import { compile } from "../../build/compile";
import { fromRoot } from "../../support/root";
import { runLune } from "../../support/runLune";

const fixtures = fromRoot("scripts/tests/fixtures");

function checkoutKit(): string {
	compile("testing/tsconfig.json", "package");
	return fromRoot("testing");
}

/** Runs a fixture under Lune, with a testing kit's path as its first argument, and returns what it printed. */
export function launch(fixture: string, args: string[], kit = checkoutKit()): string {
	const relativeKit = path.relative(fixtures, kit).replaceAll("\\", "/");
	return runLune(path.join(fixtures, fixture), [relativeKit, ...args], { quiet: true });
}

export interface Played {
	server: string[];
	client: string[];
	/** Full names, one to a line. */
	loadedByServer: string;
	loadedByClient: string;
}

/**
 * Plays a place in the simulator, with a player named Ada, until a peer prints `lastWords`.
 * Fails on any error or warning, and returns the lines that each side printed and the modules that it loaded.
 */
export function play(place: string, lastWords: string, kit?: string): Played {
	const output = launch("play.luau", [place, lastWords], kit);
	const { server, client, loadedByServer, loadedByClient, faults } = JSON.parse(output) as Record<string, string>;
	assert.ok(faults === "", `${faults}\n${server}\n${client}`);
	return { server: server.split("\n"), client: client.split("\n"), loadedByServer, loadedByClient };
}

/** For a game of packets, queries and properties. */
export function assertLoadedOnlyWhatItUses({ loadedByServer, loadedByClient }: Played): void {
	const unused = /\.(state\.entities|topics|profile|compiler|compat|storage)\b.*/;
	assert.match(loadedByServer, /\.transport\.server\b/);
	assert.doesNotMatch(loadedByServer + loadedByClient, unused);
	assert.doesNotMatch(loadedByClient, /\.transport\.server\b/);
}
