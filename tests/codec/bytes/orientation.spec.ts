/// <reference types="@rbxts/testez/globals" />
import { alignedCFrame, alignedOrientation } from "../../../src/codec/bytes/orientation";

const QUARTER = math.pi / 2;
const AXES = [Vector3.xAxis, Vector3.yAxis, Vector3.zAxis];
const NORMALS = [...AXES, ...AXES.map((axis) => axis.mul(-1))];

export = () => {
	it("has exactly 24 ids, each a proper rotation with the right and up that it names", () => {
		let count = 0;
		for (const id of $range(-1, 255, 0.5)) {
			const cframe = alignedCFrame(id, 1, 2, 3);
			if (cframe === undefined) continue;
			count += 1;
			const [right, up] = [NORMALS[id.idiv(6)], NORMALS[id % 6]];
			expect(cframe).to.equal(CFrame.fromMatrix(new Vector3(1, 2, 3), right, up, right.Cross(up)));
			expect(alignedOrientation(cframe)).to.equal(id);
		}
		expect(count).to.equal(24);
	});

	it("recognises quarter turns despite float32 rounding", () => {
		for (const turns of $range(0, 63)) {
			const cframe = CFrame.Angles(
				(turns % 4) * QUARTER,
				(turns.idiv(4) % 4) * QUARTER,
				turns.idiv(16) * QUARTER,
			);
			expect(alignedOrientation(cframe)).to.be.a("number");
		}
	});

	it("gives no id to a tilted, scaled, mirrored or NaN matrix", () => {
		expect(alignedOrientation(CFrame.Angles(1e-5, 0, 0))).to.equal(undefined);
		expect(alignedOrientation(CFrame.fromAxisAngle(Vector3.one.Unit, 1))).to.equal(undefined);
		expect(alignedOrientation(new CFrame(0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 1))).to.equal(undefined);
		expect(alignedOrientation(new CFrame(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, -1))).to.equal(undefined);
		expect(alignedOrientation(new CFrame(0, 0, 0, 1, 0, 0, 0 / 0, 1, 0, 0, 0, 1))).to.equal(undefined);
	});
};
