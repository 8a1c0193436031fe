import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import ts from "typescript";
import { buildDropIn } from "../build/buildDropIn";
import { fromRoot } from "../support/root";
import { buildPlace } from "./support/buildPlace";
import { fixtureProgram } from "./support/fixtureProgram";
import { play } from "./support/play";

// A member is named like `Packet.send`, and an exported type like `type Packet`.

const fixtures = fromRoot("scripts/tests/fixtures");

/** Relies on StyLua's layout: a table type is on one line, or has each member on a line indented once. */
function luauNames(): string[] {
	const source = readFileSync(fromRoot("luau/Bytelane.luau"), "utf8");
	const tables = source.matchAll(/^(?:export )?type (\w+)(?:<.*>)? = \{(?:(.+)\}$|([^]*?)^\})/gm);
	const members = [...tables].flatMap(([, table, line, block]) => {
		const matches = line === undefined ? block.matchAll(/^\t(\w+):/gm) : line.matchAll(/ (\w+):/g);
		return [...matches].map(([, member]) => `${table}.${member}`);
	});
	return [...members, ...(source.match(/(?<=^export )type \w+/gm) ?? [])];
}

function isPublic({ name, valueDeclaration }: ts.Symbol): boolean {
	const flags = valueDeclaration === undefined ? 0 : ts.getCombinedModifierFlags(valueDeclaration);
	return !name.startsWith("_nominal_") && (flags & ts.ModifierFlags.NonPublicAccessibilityModifier) === 0;
}

function typeScriptNames(): string[] {
	const aliases = `${fixtures}/names/types.ts`;
	const program = fixtureProgram([aliases]);
	const checker = program.getTypeChecker();
	const typesOf = (file: string) =>
		checker
			.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)
			.filter(({ flags }) => flags & ts.SymbolFlags.Type);

	const members = typesOf(aliases).flatMap((alias) => {
		const properties = checker.getDeclaredTypeOfSymbol(alias).getProperties();
		return properties.filter(isPublic).map(({ name }) => `${alias.name}.${name}`);
	});
	return [...members, ...typesOf(fromRoot("src/index.ts")).map(({ name }) => `type ${name}`)];
}

function runtimeNames(): string[] {
	const place = buildPlace({
		ReplicatedStorage: { Bytelane: { $path: fromRoot(buildDropIn()) } },
		ServerScriptService: { values: { $path: `${fixtures}/names/values.server.luau` } },
	});
	return play(place, "~done").server.slice(0, -1);
}

function assertSameNames(luau: string[], others: string[]) {
	assert.ok(luau.includes("Bytelane.definePacket"));
	const onlyInLuau = luau.filter((name) => !others.includes(name));
	const notInLuau = others.filter((name) => !luau.includes(name));
	assert.deepEqual({ onlyInLuau, notInLuau }, { onlyInLuau: [], notInLuau: [] });
}

describe("the names in luau/Bytelane.luau", () => {
	it("are those in the TypeScript types", () => {
		assertSameNames(luauNames(), typeScriptNames());
	});

	it("are those that exist at run time", () => {
		const runtime = runtimeNames();
		const ownerOf = (name: string) => name.split(".")[0];
		const probed = new Set(runtime.map(ownerOf));
		assertSameNames(
			luauNames().filter((name) => probed.has(ownerOf(name))),
			runtime,
		);
	});
});
