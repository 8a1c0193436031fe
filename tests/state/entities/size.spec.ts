/// <reference types="@rbxts/testez/globals" />
import { type Body, createBody, drive, type Motion, walk } from "../../../bench/entities/motion";
import { createDice } from "../../../bench/workloads/createDice";
import type { DataType } from "../../../src/codec/schema/Schema";
import type { Bytelane } from "../../support/createGame";
import { entityGame, expectAtMost, recordCalls } from "./entityGame";

const SETTLING_TICKS = 40;
const COUNTED_TICKS = 60;
const HALF_SIDE = 300;

/** The bytes for each change that a client gets, at 20 Hz with 100 ms of round trip. */
function bytesPerUpdate<T extends object>(
	count: number,
	move: Motion,
	value: (B: Bytelane) => DataType<T>,
	valueOf: (body: Body) => T,
	smooth: string[],
): number {
	const network = { latency: 0.05 };
	const { onServer, onClient, client, world } = entityGame((B) => ({ value: value(B), smooth: smooth as never }), 1, {
		network,
	});
	const dice = createDice(2);
	const bodies = table.create(count, 0).map(() => createBody(HALF_SIDE, dice));
	const play = (ticks: number) => {
		for (const _ of $range(1, ticks)) {
			move(bodies, 1 / 20, HALF_SIDE, dice);
			bodies.forEach((body, id) => onServer.set(id, valueOf(body)));
			world.step(3);
		}
	};
	play(SETTLING_TICKS);
	const calls = recordCalls(world, client);
	let updates = 0;
	onClient.onChanged(() => (updates += 1));
	play(COUNTED_TICKS);
	return calls.reduce((sum, { bytes }) => sum + bytes, 0) / updates;
}

export = () => {
	it("sends a walker's move in 2.8 bytes", () => {
		const bytes = bytesPerUpdate(
			300,
			walk,
			(B) =>
				B.struct({
					position: B.quantizedVec3(-2048, 2048, 1 / 32),
					yaw: B.angle(256),
					health: B.integer(0, 100),
				}),
			({ x, y, z, yaw, health }) => ({ position: new Vector3(x, y, z), yaw, health }),
			["position", "yaw"],
		);
		expectAtMost(bytes, 2.8, "bytes");
	});

	it("sends a vehicle's move in 6.8 bytes", () => {
		const bytes = bytesPerUpdate(
			100,
			drive,
			(B) => B.struct({ pose: B.quantizedCFrame(-2048, 2048, 1 / 32) }),
			({ x, y, z, pitch, yaw, roll }) => ({
				pose: new CFrame(x, y, z).mul(CFrame.fromOrientation(-pitch, yaw, roll)),
			}),
			["pose"],
		);
		expectAtMost(bytes, 6.8, "bytes");
	});
};
