/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import {
	expectBecomes,
	expectDecodeError,
	expectEncodeError,
	expectKept,
	expectRefused,
	roundTrip,
	sizeOf,
} from "./checks";

export = () => {
	it("takes only true and false as bool", () => {
		expectKept(B.bool, true, false);
		for (const wrong of [0, 1, "true"]) expectRefused(B.bool, wrong, "must be a boolean");
		expectEncodeError(B.struct({ on: B.bool }), {}, "on must be a boolean, got nil");
	});

	it("keeps lists of booleans of every length, on and off a byte's edge", () => {
		for (const length of $range(0, 70)) {
			const list = table.create(length, 0).map((_, index) => (index * index) % 7 < 2);
			const byCode = new Map(list.map((on, index) => [index, on]));
			expectKept(B.array(B.bool), list);
			expectKept(B.map(B.integer(0, 100), B.bool), byCode);
		}
	});

	it("stores a literal in no bytes, and still checks it", () => {
		for (const constant of ["a", 7, true, false]) {
			expectKept(B.literal(constant), constant);
			expect(sizeOf(B.literal(constant), constant)).to.equal(0);
		}
		expectRefused(B.literal("a"), "b", 'must be "a", got "b"');
	});

	it("takes strings, numbers and booleans in an enumeration", () => {
		const mixed = B.enumeration(["5", 5, false]);
		expectKept(mixed, "5", 5, false);
		expectRefused(mixed, true, 'must be one of "5", 5, false, got true');
		expectDecodeError(mixed, "03", "outside its range");
		expectDecodeError(mixed, "04", "unused bits");
		expectKept(B.enumeration(["only"]), "only");
	});

	describe("flags", () => {
		const rights = B.flags(["read", "write", "run"]);

		it("reads a name that is left out as false", () => {
			expectBecomes(rights, { run: true }, { read: false, write: false, run: true });
		});

		it("refuses other names and other values", () => {
			expectEncodeError(
				rights,
				{ fly: true },
				'a key of the value must be one of "read", "write", "run", got "fly"',
			);
			expectEncodeError(rights, { run: 1 }, "run must be a boolean, got 1");
			expectRefused(rights, 5, "must be a table, got 5");
		});

		it("works on flags kept as a number, the first name being bit 0", () => {
			expect(rights.pack({ read: true, run: true, write: false })).to.equal(5);
			expectEqual(rights.unpack(6), { read: false, write: true, run: true });
			expectEqual([rights.set(1, "write"), rights.set(3, "write")], [3, 3]);
			expectEqual([rights.unset(3, "read"), rights.unset(2, "read")], [2, 2]);
			expectEqual([rights.check(4, "run"), rights.check(3, "run")], [true, false]);
			expectError(() => rights.set(0, "fly" as never), 'no flag "fly"');
			expectError(() => rights.pack({ run: 1 } as never), "run must be a boolean");
			for (const wrong of [8, -1, 0.5, 0 / 0]) expectError(() => rights.unpack(wrong), "from 0 to 7");
		});

		it("holds 53 names exactly", () => {
			const many = B.flags(table.create(53, 0).map((_, bit) => `f${bit}`));
			expect(many.pack(many.unpack(2 ** 53 - 1))).to.equal(2 ** 53 - 1);
			expect(many.set(1, "f52")).to.equal(2 ** 52 + 1);
			expectKept(many, many.unpack(2 ** 53 - 1), many.unpack(2 ** 52 + 2 ** 32 + 1));
		});
	});

	describe("union", () => {
		const action = B.union("kind", {
			move: B.struct({ to: B.vec2 }),
			say: B.struct({ kind: B.literal("say"), text: B.string }),
			wait: B.struct({}),
		});

		it("keeps the tag and the order of mixed variants", () => {
			const [move, wait] = [{ kind: "move", to: Vector2.one }, { kind: "wait" }];
			expectKept(action, move, wait);
			expectKept(B.array(action), [wait, { kind: "say", text: "a" }, move, { kind: "say", text: "b" }, wait]);
			expect(sizeOf(action, wait)).to.equal(1);
		});

		it("names a wrong tag, and a wrong field of a variant", () => {
			expectEncodeError(action, { kind: "jump" }, 'kind must be one of "move", "say", "wait", got "jump"');
			expectEncodeError(
				B.array(action),
				[{ kind: "wait" }, { kind: "say" }],
				"[2].text must be a string, got nil",
			);
			expectRefused(action, "wait", "must be a table");
			expectDecodeError(action, "03", "outside its range");
		});
	});

	describe("oneOf", () => {
		it('tells "5" from 5', () => {
			expectKept(B.array(B.oneOf([B.uint8, B.string])), ["5", 5, 5, "5"]);
			expectKept(B.oneOf([B.string, B.float64]), "5", 5);
			expectKept(B.oneOf([B.literal("5"), B.literal(5)]), "5", 5);
		});

		it("tells false from nil, and one enum from another", () => {
			const choice = B.oneOf([B.nothing, B.literal(false), B.enumItem(Enum.Axis), B.enumItem(Enum.NormalId)]);
			expectKept(choice, false, Enum.Axis.Y, Enum.NormalId.Top);
			expect(roundTrip(choice, undefined)).to.equal(undefined);
		});

		it("holds a value to the option that its type picks", () => {
			const choice = B.oneOf([B.uint8, B.string]);
			expectRefused(choice, 300, "must be a number from 0 to 255");
			expectRefused(choice, true, "must be a number from 0 to 255 (uint8) or a string, got true");
		});
	});
};
