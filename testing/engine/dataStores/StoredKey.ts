import { MinuteLimit } from "../runtime/MinuteLimit";
import { EPOCH } from "../runtime/Clock";
import type { Content } from "./content";

const KILOBYTE = 1024;
const KILOBYTES_A_MINUTE = { read: 25 * 1024, write: 4 * 1024 };

export type Direction = keyof typeof KILOBYTES_A_MINUTE;

export interface Version extends Content {
	readonly id: string;
	readonly jobId?: string;
	/** On the world's clock. */
	readonly time: number;
	/** In Unix milliseconds. */
	readonly createdTime: number;
	readonly updatedTime: number;
}

/** One key of one store: its versions, and what all servers have lately moved through it. */
export class StoredKey {
	/** Oldest first. */
	readonly versions = new Array<Version>();
	private readonly usage = { read: new MinuteLimit(), write: new MinuteLimit() };
	/** The kilobytes of the last request that was refused. */
	private readonly refused = { read: 0, write: 0 };

	/** The newest version, a removal included. */
	last(): Version | undefined {
		return this.versions[this.versions.size() - 1];
	}

	add(content: Content, now: number, jobId?: string): Version {
		const [last, updatedTime] = [this.last(), math.floor((EPOCH + now) * 1000)];
		const createdTime = last?.value !== undefined ? last.createdTime : updatedTime;
		const id = "%016X.%010X".format(createdTime, this.versions.size() + 1);
		const version = { ...content, id, jobId, time: now, createdTime, updatedTime };
		this.versions.push(version);
		return version;
	}

	/** Counts a request against the key's limit, if it has room. */
	tryMove(direction: Direction, bytes: number, now: number): boolean {
		const kilobytes = math.max(1, math.ceil(bytes / KILOBYTE));
		const hasRoom = this.usage[direction].hasRoom(now, KILOBYTES_A_MINUTE[direction], kilobytes);
		if (hasRoom) this.usage[direction].add(now, kilobytes);
		this.refused[direction] = hasRoom ? 0 : kilobytes;
		return hasRoom;
	}

	/** A key that refused a request is throttled until it would have room for it. */
	isThrottled(direction: Direction, now: number): boolean {
		return !this.usage[direction].hasRoom(now, KILOBYTES_A_MINUTE[direction], this.refused[direction]);
	}
}
