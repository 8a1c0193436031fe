import { createBitBuffer } from "./compat/bitBuffer/createBitBuffer";

const Bytelane = { BitBuffer: createBitBuffer };

export = Bytelane;
