export interface Log {
	debug(text: string): void;
	info(text: string): void;
	warn(text: string): void;
}

/** Instance names come from models of any origin, and must not be able to steer the terminal. */
function printable(text: string): string {
	return text.replace(/\p{Cc}/gu, "?");
}

export function consoleLog(debugMode: boolean): Log {
	return {
		debug: (text) => {
			if (debugMode) console.log(`debug: ${printable(text)}`);
		},
		info: (text) => console.log(printable(text)),
		warn: (text) => console.error(`warning: ${printable(text)}`),
	};
}
