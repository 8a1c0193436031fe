import { isScriptClass } from "../shared/protocol";
import type { Settings } from "./settings";
import { isStore } from "./store";

/** These hold Studio's own scripts and other plugins', which are no part of the place. */
const STUDIO_SERVICES = new Set([
	"CoreGui",
	"CorePackages",
	"PluginDebugService",
	"PluginGuiService",
	"RobloxPluginGuiService",
	"Stats",
]);

export function isPlaceService(service: Instance): boolean {
	return isReadable(service) && !STUDIO_SERVICES.has(service.ClassName);
}

/** Studio locks some of its own instances, and raises at any look at them. */
export function isReadable(instance: Instance): boolean {
	return pcall(() => instance.Name)[0];
}

/** Which instances the settings say to sync. */
export class Scope {
	private readonly listed: Set<string>;
	private readonly excluded: Set<string>;

	constructor(private readonly settings: Settings) {
		this.listed = new Set(settings.services);
		this.excluded = new Set(settings.excludedParents);
	}

	hasService(service: Instance): boolean {
		if (!isPlaceService(service)) return false;
		// Any instance can be put directly under the DataModel, where a script would have no folder.
		if (isScriptClass(service.ClassName)) return false;
		return this.listed.has(service.ClassName) === (this.settings.listType === "whitelist");
	}

	/** Whether a child of this name would be an excluded parent. */
	excludes(parent: Instance, name: string): boolean {
		return (
			!this.excluded.isEmpty() && this.excluded.has(parent === game ? name : `${parent.GetFullName()}.${name}`)
		);
	}

	/** Whether a synced parent's child is synced too. */
	admits(child: Instance, parent: Instance): boolean {
		const isGames = parent === game ? this.hasService(child) : isReadable(child) && !isStore(child, parent);
		return isGames && (this.excluded.isEmpty() || !this.excludes(parent, child.Name));
	}

	contains(instance: Instance): boolean {
		const parent = instance.Parent;
		return parent !== undefined && (parent === game || this.contains(parent)) && this.admits(instance, parent);
	}
}
