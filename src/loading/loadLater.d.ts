/** Returns a function that gives the module at `path` below `src`, and loads it the first time. It never yields. */
export declare function loadLater<Module>(path: string): () => Module;

/** Returns a function that stands for the one that `keys` lead to in that module, and loads it when first called. */
export declare function stubOf<Real extends Callback>(path: string, ...keys: string[]): Real;
