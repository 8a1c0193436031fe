//!native
//!optimize 2

function describe(value: unknown): string {
	return typeIs(value, "number") ? tostring(value) : typeOf(value);
}

/** Raises an error that names the BitBuffer function at fault. */
export function refuse(name: string, reason: string): never {
	error(`BitBuffer.${name}: ${reason}`, 0);
}

/** Raises because `value` is not of the type called `expected`. */
export function refuseType(name: string, expected: string, value: unknown): never {
	refuse(name, `expected ${expected}, got ${typeOf(value)}`);
}

/** Raises because `value`, the argument called `role`, is not an integer from `min` to `max`. */
export function refuseInteger(name: string, role: string, value: unknown, min: number, max: number): never {
	const range = max === math.huge ? `of at least ${min}` : `from ${min} to ${max}`;
	refuse(name, `the ${role} must be an integer ${range}, got ${describe(value)}`);
}

/** Raises because `value` is no integer of `width` bits. Wide limits are not doubles, so they are given as powers. */
export function refuseWidth(name: string, value: unknown, width: number, isSigned: boolean): never {
	const range = isSigned ? `-2^${width - 1} to 2^${width - 1} - 1` : `0 to 2^${width} - 1`;
	refuse(name, `the value must be an integer from ${range}, got ${describe(value)}`);
}

/** Raises unless `value`, the argument called `role`, is an integer from `min` to `max`. */
export function checkInteger(name: string, role: string, value: unknown, min: number, max: number): void {
	if (!typeIs(value, "number") || value % 1 !== 0 || value < min || value > max) {
		refuseInteger(name, role, value, min, max);
	}
}

/** Raises because a read needs more bits than are left. */
export function refuseOverrun(name: string): never {
	refuse(name, "cannot read past the end of the stream");
}
