/** One of something for each axis. */
export interface Axes<Value> {
  rows: Value;
  columns: Value;
}

export type AxisName = keyof Axes<unknown>;

export const AXES = ['rows', 'columns'] as const;

export const SINGULAR = { rows: 'row', columns: 'column' } as const;

export const otherAxis = (axis: AxisName): AxisName => (axis === 'rows' ? 'columns' : 'rows');

export const perAxis = <Value>(make: (axis: AxisName) => Value): Axes<Value> => ({
  rows: make('rows'),
  columns: make('columns'),
});

/** One axis after the other, so that they never hold memory at once. */
export const perAxisInTurn = async <Value>(
  make: (axis: AxisName) => Promise<Value>,
): Promise<Axes<Value>> => ({
  rows: await make('rows'),
  columns: await make('columns'),
});
