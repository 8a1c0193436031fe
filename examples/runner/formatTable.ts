/** Lines up rows: the first column to the left, the rest to the right. */
export function formatTable(rows: ReadonlyArray<ReadonlyArray<string | number>>): string {
	const widths = rows[0].map((_, column) => math.max(...rows.map((row) => tostring(row[column]).size())));
	const formatCell = (cell: string | number, column: number) =>
		`%${column === 0 ? "-" : ""}${widths[column]}s`.format(tostring(cell));
	return rows.map((row) => `  ${row.map(formatCell).join("   ")}`).join("\n");
}
