//!native
//!optimize 2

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
	refuse(name, `the ${role} must be an integer ${range}, got ${typeIs(value, "number") ? value : typeOf(value)}`);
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
