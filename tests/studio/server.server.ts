import { runSpecs } from "../support/runSpecs";
import { Live } from "./Live";

const REPORT_TIMEOUT = 120;
const Players = game.GetService("Players");
const { packets, queries, properties } = Live;

// Studio stops a script that runs for long without yielding.
const specsPassed = runSpecs(script.Parent!.Parent!, "", () => task.wait());

function finish(passed: boolean): void {
	print(`Bytelane test place: ${passed ? "PASSED" : "FAILED"}`);
}

packets.Reliable.listen((sample, player) => packets.Reliable.sendTo(sample, player!));
packets.Unreliable.listen((text, player) => packets.Unreliable.sendTo(text, player!));
queries.Double.listen((value) => value * 2);
queries.Award.listen((score, player) => {
	properties.Score.setFor(player, score);
	return true;
});

const timeout = task.delay(REPORT_TIMEOUT, () => {
	print(`Live check: no client reported in ${REPORT_TIMEOUT} seconds. Use Play, not Run.`);
	finish(false);
});
packets.Report.listenOnce(({ passed, failures }) => {
	task.cancel(timeout);
	for (const failure of failures) print(`FAIL ${failure}`);
	print(`Live check: ${passed} passed, ${failures.size()} failed`);
	finish(specsPassed && failures.isEmpty());
});
packets.Start.sendTo(undefined, Players.GetPlayers()[0] ?? Players.PlayerAdded.Wait()[0]);
