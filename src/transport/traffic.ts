/** Messages and bytes since the game began. Bytes are before Roblox's compression, with references estimated. */
export interface Traffic {
	messagesIn: number;
	bytesIn: number;
	messagesOut: number;
	bytesOut: number;
}

export function createTraffic(): Traffic {
	return { messagesIn: 0, bytesIn: 0, messagesOut: 0, bytesOut: 0 };
}
