// Tab-separated values under a header that names their columns.

/** One line. Whatever it refuses, it names the file, the line and the column. */
export interface TsvLine {
  cell(column: string): string;
  whole(column: string): number;
  refuse(column: string, wanted: string): never;
}

export function parseTsv(file: string, text: string): TsvLine[] {
  const [header, ...lines] = text.split(/\r\n?|\n/).map((line) => line.split('\t').map((cell) => cell.trim()));
  return lines.flatMap((cells, index) => {
    if (cells.every((cell) => cell === '')) return [];
    const cell = (column: string): string => cells[header.indexOf(column)] ?? '';
    const refuse = (column: string, wanted: string): never => {
      throw new Error(`${file}, line ${index + 2}: ${column} is "${cell(column)}"; give ${wanted}.`);
    };
    const whole = (column: string): number =>
      /^\d+$/.test(cell(column)) ? Number(cell(column)) : refuse(column, 'a whole number');
    return { cell, whole, refuse };
  });
}
