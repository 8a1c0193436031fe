import type { Character, Unit } from "../../workloads/values";
import type { Codec } from "./Codec";

export const writeCharacters: Codec<Character[]>["write"];
export const writeUnits: Codec<Unit[]>["write"];
