import { columnPath, runtimePath } from "../codec/properties/codecPaths";
import { compiledPath } from "../compiler/compiledPath";
import { fuzz } from "./fuzz";

export = (seconds: number, firstSeed: number) => fuzz([runtimePath, columnPath, compiledPath], seconds, firstSeed);
