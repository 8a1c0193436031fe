/** A script or folder of a place or model that Lune has read. */
export interface SourceNode {
	Name: string;
	ClassName: string;
	Source: string;
	GetChildren(): SourceNode[];
}

/** What the benchmark needs from Lune. */
export interface Host {
	/** The development place's ReplicatedStorage. */
	storage: SourceNode;
	/** The folder of other libraries, if one was given. */
	peers?: SourceNode;
	/** Roblox's datatypes, by global name. */
	datatypes: ReadonlyMap<string, unknown>;
	/** Compiles a chunk at optimization level 2, as live Roblox games do. */
	load: (source: string, name: string, native: boolean) => Callback;
	encodeJson: (value: unknown) => string;
	decodeJson: (text: string) => unknown;
	compress: (bytes: buffer) => string;
}
