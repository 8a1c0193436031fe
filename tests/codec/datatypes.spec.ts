/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { type AnyType, expectBecomes, expectDecodeError, expectKept, expectRefused, roundTrip, sizeOf } from "./checks";

const [ZERO, HALF, ONE] = ["00000000", "0000003f", "0000803f"];

export = () => {
	it("keeps the exact datatypes at their extremes, and refuses look-alikes", () => {
		const points = table.create(20, 0).map((_, index) => new NumberSequenceKeypoint(index / 19, -index, index / 3));
		const cases: Array<[AnyType, defined]> = [
			[B.vec2, new Vector2(3e38, -1e-40)],
			[B.vec3, new Vector3(math.huge, 0.1, -3e38)],
			[B.vec2int16, new Vector2int16(-32768, 32767)],
			[B.vec3int16, new Vector3int16(32767, -32768, -1)],
			[B.brickColor, new BrickColor(1032)],
			[B.udim, new UDim(-0.1, -(2 ** 31))],
			[B.udim2, new UDim2(0.1, 2 ** 31 - 1, 2, -3)],
			[B.ray, new Ray(new Vector3(1, 2, 3), new Vector3(0, -500, 0.1))],
			[B.rect, new Rect(-1.5, 2, 3, 4.25)],
			[B.numberRange, new NumberRange(-math.huge, 0.1)],
			[B.numberSequence, new NumberSequence(points)],
		];
		cases.forEach(([dataType, value], index) => {
			expectKept(dataType, value);
			expectKept(B.auto, value);
			expectRefused(dataType, cases[(index + 2) % cases.size()][1], `must be a ${typeOf(value)}`);
			expectRefused(dataType, { X: 1, Y: 2, Z: 3 }, `must be a ${typeOf(value)}`);
		});
	});

	it("keeps every 8-bit colour, and rounds and clamps the others", () => {
		const colors = table.create(256, 0).map((_, level) => Color3.fromRGB(level, 255 - level, (level * 7) % 256));
		expectEqual(roundTrip(B.array(B.color3), colors), colors);
		expectBecomes(B.color3, new Color3(1.5, -0.2, 0.999), Color3.fromRGB(255, 0, 255));
		expectBecomes(B.color3, new Color3(math.huge, 100.4 / 255, 100.6 / 255), Color3.fromRGB(255, 100, 101));
		expectBecomes(B.colorSequence, new ColorSequence(new Color3(2, -1, 0)), new ColorSequence(new Color3(1, 0, 0)));
		expectRefused(B.color3, new Color3(0 / 0, 0, 0), "must be a Color3 without NaN");
	});

	it("keeps half turns about any axis", () => {
		const axes = [Vector3.xAxis, Vector3.yAxis, Vector3.zAxis, new Vector3(1, -1, 0), new Vector3(-1, 2, 3)];
		for (const axis of axes) {
			for (const angle of [math.pi, -math.pi, math.pi - 1e-4, math.pi + 1e-4]) {
				const turn = CFrame.fromAxisAngle(axis.Unit, angle);
				for (const direction of [Vector3.xAxis, Vector3.yAxis]) {
					const miss = (read: CFrame) => read.mul(direction).sub(turn.mul(direction)).Magnitude;
					expect(miss(roundTrip(B.cframe, turn)) < 2e-6).to.equal(true);
					expect(miss(roundTrip(B.compactCFrame, turn)) < 2e-4).to.equal(true);
				}
			}
		}
		expectKept(B.cframe, CFrame.identity, new CFrame(1, 2, 3, -1, 0, 0, 0, 1, 0, 0, 0, -1));
	});

	it("gives every axis-aligned compactCFrame 13 bytes and an exact rotation", () => {
		for (const code of $range(0, 63)) {
			const [x, y, z] = [code % 4, code.idiv(4) % 4, code.idiv(16)].map((quarters) => (quarters * math.pi) / 2);
			const value = CFrame.Angles(x, y, z).add(new Vector3(1, 2, 3));
			expect(sizeOf(B.compactCFrame, value)).to.equal(13);
			const read = [...roundTrip(B.compactCFrame, value).GetComponents()];
			expectEqual(
				read,
				[...value.GetComponents()].map((part) => math.round(part)),
			);
		}
	});

	it("keeps the axes as unitVec3, and refuses a vector of another length", () => {
		for (const axis of [Vector3.xAxis, Vector3.yAxis, Vector3.zAxis]) expectKept(B.unitVec3, axis, axis.mul(-1));
		expectBecomes(B.unitVec3, new Vector3(0, 1.009, 0), Vector3.yAxis);
		for (const wrong of [Vector3.zero, new Vector3(0, 1.02, 0), new Vector3(0 / 0, 0, 0)]) {
			expectRefused(B.unitVec3, wrong, "must be a Vector3 of length 1");
		}
	});

	it("keeps every item of an enum, and refuses another enum's", () => {
		const materials = Enum.Material.GetEnumItems();
		expectEqual(roundTrip(B.array(B.enumItem(Enum.Material)), materials), materials);
		for (const wrong of [Enum.NormalId.Top, 1, "Y"]) {
			expectRefused(B.enumItem(Enum.Axis), wrong, "must be an item of Enum.Axis");
		}
	});

	it("refuses bytes that are no value of the datatype", () => {
		expectDecodeError(B.enumItem(Enum.Axis), "09", "Enum.Axis has no item with the value 9");
		expectDecodeError(B.brickColor, "0400", "no BrickColor 4");
		expectDecodeError(B.unitVec3, "0080 0000", "unit vector");
		expectDecodeError(B.numberRange, ONE + ZERO, "ends before it starts");
		expectDecodeError(B.compactCFrame, `${ZERO.rep(3)}00`, "rotation");
		expectDecodeError(B.compactCFrame, `${ZERO.rep(3)}010000000000`, "rotation");
		expectDecodeError(B.colorSequence, `02 ${ZERO}000000 ${HALF}000000`, "from time 0 to 1");
		expectDecodeError(B.colorSequence, `01 ${ZERO}000000`, "from time 0 to 1");
		expectDecodeError(B.numberSequence, `15 ${ZERO.rep(63)}`, "too many keypoints");
		expectDecodeError(B.numberSequence, `02 ${ZERO}${ZERO}000080bf ${ONE}${ZERO}${ZERO}`, "negative envelope");
	});

	it("writes a negative envelope, which Roblox reports for NumberSequence.new(-1), as 0", () => {
		const expected = new NumberSequence([
			new NumberSequenceKeypoint(0, -1, 0),
			new NumberSequenceKeypoint(1, -1, 0),
		]);
		for (const dataType of [B.numberSequence, B.auto]) expectBecomes(dataType, new NumberSequence(-1), expected);
	});

	describe("references", () => {
		const [folder, part] = [new Instance("Folder"), new Instance("Part")];
		const without = (dataType: AnyType, value: unknown, position: number) => {
			const [bytes, references] = B.encode(dataType, value);
			(references as unknown as Map<number, unknown>).delete(position);
			return B.decode(dataType, bytes, references);
		};

		it("are returned only by a value that has some", () => {
			expectEqual(B.encode(B.tuple([B.inst, B.uint8, B.unknown]), [folder, 1, "x"])[1], [folder, "x"]);
			expect(B.encode(B.optional(B.inst), undefined)[1]).to.equal(undefined);
			expectDecodeError(B.inst, "", "a reference is missing");
			expectKept(B.auto, { at: [folder, part] });
		});

		it("check the class on both sides", () => {
			expectKept(B.instanceOf("BasePart"), part);
			expectRefused(B.instanceOf("BasePart"), folder, "must be a BasePart, got a Folder");
			expectRefused(B.player, folder, "must be a Player, got a Folder");
			expectRefused(B.inst, "Part", "must be an Instance");
			expectError(() => B.decode(B.instanceOf("BasePart"), buffer.create(0), [folder]), "must be a BasePart");
			expectError(() => B.decode(B.inst, buffer.create(0), [5]), "must be an Instance, got 5");
		});

		it("give nil for an unseen inst, and keep those after it right", () => {
			expectEqual(without(B.struct({ a: B.inst, b: B.inst }), { a: folder, b: part }, 1), { b: part });
			expectEqual(without(B.array(B.inst), [folder, folder, part], 2), [folder, undefined, part]);
			expectEqual(without(B.set(B.inst), new Set([folder]), 1), {});
			expectEqual(without(B.array(B.oneOf([B.string, B.inst])), [folder, "a", part], 1), [undefined, "a", part]);
		});

		it("refuse an unseen instanceOf, unless it is optional", () => {
			expectError(() => without(B.instanceOf("Folder"), folder, 1), "must be a Folder", "cannot be seen");
			expectError(() => B.decode(B.player, buffer.create(0), []), "must be a Player", "cannot be seen");
			expectEqual(without(B.array(B.optional(B.instanceOf("Folder"))), [folder, folder], 1), [undefined, folder]);
			expect(B.decode(B.optional(B.player), buffer.fromstring(string.char(1)), [])).to.equal(undefined);
		});

		it("capture an unknown table when it is encoded", () => {
			const value = { list: [1] };
			const [bytes, references] = B.encode(B.unknown, value);
			value.list.push(2);
			expectEqual(B.decode(B.unknown, bytes, references), { list: [1] });
		});
	});
};
