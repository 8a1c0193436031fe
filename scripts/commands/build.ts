import { buildDropIn } from "../build/buildDropIn";
import { buildPackage } from "../build/buildPackage";

/** `npm run build`: writes everything that a release holds. */
export default function build(): void {
	for (const step of [buildPackage, buildDropIn]) console.log(`Wrote ${step()}`);
}
