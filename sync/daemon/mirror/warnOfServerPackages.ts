import type { Survey } from "../disk/FolderReader";
import { isInstalled } from "../disk/Packages";
import type { Session } from "./Session";

/** Wally's and pesde's. */
const SERVER_PACKAGES = /\/(ServerPackages|roblox_server_packages)$/;
const SERVER_ONLY = /^(ServerScriptService|ServerStorage)\//;

/** Says, once for each folder, that packages which are meant for the server alone lie where clients receive them. */
export function warnOfServerPackages(session: Session, { folders, files }: Survey): void {
	for (const folder of folders.keys()) {
		if (!SERVER_PACKAGES.test(folder) || SERVER_ONLY.test(folder) || isInstalled(folder)) continue;
		if (session.exposedFolders.has(folder) || ![...files.keys()].some((file) => file.startsWith(`${folder}/`)))
			continue;
		session.exposedFolders.add(folder);
		session.tell(
			`${folder} is sent to every client, where its code can be read. Move it to ServerScriptService or ServerStorage.`,
		);
	}
}
