import type { DataType, Schema } from "../../src/codec/schema/Schema";

/** The description that a data type is at run time. */
export function schemaOf(dataType: DataType<unknown> | Schema): Schema {
	return dataType as Schema;
}
