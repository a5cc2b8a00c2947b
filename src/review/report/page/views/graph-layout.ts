import type { Feature } from "../../../../catalog/feature.js";

/** A place in the grid. One that `passes` only carries its feature's lines across a column. */
export interface Cell {
  readonly feature: Feature;
  readonly column: number;
  readonly passes: boolean;
  /** The cells in the next column that it leads to. */
  readonly next: Cell[];
  row: number;
}

/** Puts each feature to the right of its imports. Every line spans one gap, so none runs behind a box. */
export function layOut(features: readonly Feature[]): Cell[] {
  const shown = new Set(features);
  const lanes = new Map<Feature, Cell[]>();
  const laneOf = (feature: Feature): Cell[] => {
    const known = lanes.get(feature);
    if (known) return known;
    const imports = [...new Set(feature.imports)].filter((each) => shown.has(each)).map(laneOf);
    const column = Math.max(0, ...imports.map(([own]) => (own as Cell).column + 1));
    const cell: Cell = { feature, column, passes: false, next: [], row: -1 };
    for (const lane of imports) extend(lane, column - 1).next.push(cell);
    lanes.set(feature, [cell]);
    return laneOf(feature);
  };
  const roots = features.map((feature) => laneOf(feature)[0] as Cell).filter(({ column }) => column === 0);

  // A cell shares its row with the first cell that it leads to, as in a tree.
  const cells: Cell[] = [];
  let row = 0;
  const place = (cell: Cell): void => {
    if (cell.row >= 0) return;
    cell.row = row;
    cells.push(cell);
    cell.next.forEach(place);
    if (cell.row === row) row++;
  };
  roots.forEach(place);
  return cells;
}

/** A lane's cell in a column, which is made if the lane doesn't reach that far yet. */
function extend(lane: Cell[], column: number): Cell {
  for (let last = lane.at(-1) as Cell; last.column < column; last = lane.at(-1) as Cell) {
    const cell: Cell = { feature: last.feature, column: last.column + 1, passes: true, next: [], row: -1 };
    last.next.push(cell);
    lane.push(cell);
  }
  return lane.find((cell) => cell.column === column) as Cell;
}
