import { ensureTool } from "../tools/ensureTool";
import { readPin, type ToolName } from "../tools/readPin";
import { fromRoot } from "./root";

/** Sets a pinned tool up in the checkout's `.tools/bin` if it is missing, and returns its path. */
export function tool(name: ToolName): string {
	return ensureTool(readPin(name, fromRoot("aftman.toml")), fromRoot(".tools/bin"));
}
