import { luauFiles } from "../support/luauFiles";
import { runPackage } from "../support/run";

/** `npm run format [-- path...]`: rewrites the given files and folders, or everything, with Prettier and StyLua. */
export default function format(paths: string[]): void {
	const options = ["--write", "--log-level=warn", "--ignore-unknown", "--no-error-on-unmatched-pattern"];
	runPackage("prettier", "prettier", [...options, ...(paths.length > 0 ? paths : ["."])]);

	const luau = luauFiles().filter((file) => paths.length === 0 || paths.some((prefix) => file.startsWith(prefix)));
	if (luau.length > 0) runPackage("@johnnymorganz/stylua-bin", "stylua", luau);
}
