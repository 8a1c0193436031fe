import { buildDropIn } from "../build/buildDropIn";
import { buildPackage } from "../build/buildPackage";
import { buildSyncPlugin } from "../build/buildSync";

/** `npm run build`: writes everything that a release holds. */
export default function build(): void {
	for (const step of [buildPackage, buildDropIn, buildSyncPlugin]) console.log(`Wrote ${step()}`);
}
