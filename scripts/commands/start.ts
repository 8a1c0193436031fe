import { buildDevPlace } from "../build/buildDevPlace";
import { runLune } from "../support/runLune";

/** `npm start`: plays the example game in the simulator. */
export default function start(): void {
	runLune("examples/run.luau", [buildDevPlace()]);
}
