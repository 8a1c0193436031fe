/** A failure that the user can act on: it is printed without a stack trace. */
export class CommandError extends Error {}
