import { CommandError } from "../scripts/support/CommandError";

/** The message of a failure that the user can mend, or nothing for a bug. The system's own name the cause and path. */
export function explain(error: unknown): string | undefined {
	return error instanceof CommandError || (error instanceof Error && "syscall" in error) ? error.message : undefined;
}
