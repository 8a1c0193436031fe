import type { LeanInstance } from "../engine/createInstance";
import { UNREACHABLE } from "./Contestant";

export interface Entry {
	name: string;
	/** Its adapter, in this folder. */
	module: string;
	/** What the peers folder must hold for it to race. */
	peer?: string;
	/** Changes the settings that the library keeps in its module. */
	prepare?: (module: LeanInstance) => void;
}

/** QuickNet's scratch buffers are meant to be adjusted. As they come, they would be most of everyone's heap. */
function shrinkBuffers(module: LeanInstance) {
	[module.Source] = module.Source!.gsub("(_TEMP_BUFF_SIZE = )%d+", "%165536");
}

export const entries: readonly Entry[] = [
	{ name: "Unchecked limit", module: "baseline" },
	{ name: "Bytelane", module: "bytelane" },
	{ name: "Bytelane compiled", module: "bytelaneCompiled" },
	{ name: "Blink", module: "blink", peer: "Blink" },
	{ name: "QuickNet", module: "quickNet", peer: "QuickNet", prepare: shrinkBuffers },
	{
		name: "ByteNet Max",
		module: "byteNetMax",
		peer: "ByteNetMax",
		prepare: (module) => module.SetAttribute("MAX_BUFFER_SIZE", UNREACHABLE),
	},
];
