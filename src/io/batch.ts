// The samples' batches, from one of their annotations.
import { group } from 'd3-array';
import { quote, refuseOption } from '../core/shared';
import type { Annotation, Dataset } from './dataset';
import { count, someQuoted } from './phrases';

type Axis = 'rows' | 'columns';
type Labelled = Omit<Dataset, 'matrix'>;

export interface Batching {
  batch: (string | number)[];
  /** The axis that has the annotation. */
  samples: Axis;
  warnings: string[];
}

const annotationsOf = (dataset: Labelled, axis: Axis): Annotation[] =>
  axis === 'rows' ? dataset.rowAnnotations : dataset.columnAnnotations;

/** Whether the annotation differs between batches alone, so that removing them removes it. */
function isConfounded({ values }: Annotation, batch: Batching['batch']): boolean {
  const known = [...values.keys()].filter((item) => values[item] !== null);
  const variety = (items: number[]) => new Set(items.map((item) => values[item])).size;
  const batches = [...group(known, (item) => batch[item]).values()];
  return (
    variety(known) > 1 && batches.length < known.length && batches.every((items) => variety(items) === 1)
  );
}

/** `samples` is their axis, where that is known. */
export function findBatches(dataset: Labelled, name: string, samples?: Axis): Batching {
  const axes: Axis[] = samples ? [samples] : ['columns', 'rows'];
  const offered = axes.flatMap((axis) =>
    annotationsOf(dataset, axis).map((annotation) => ({ axis, annotation })),
  );
  const found = offered.find(({ annotation }) => annotation.name === name);
  if (!found) {
    const names = offered.map(({ annotation }) => annotation.name);
    refuseOption(
      `Option batch is ${quote(name)}, but the samples have no such annotation. ` +
        (names.length > 0 ? `They have ${someQuoted(names, 12)}.` : 'Add a sample sheet that has it.'),
    );
  }
  const { axis, annotation } = found;
  const lacking = (axis === 'rows' ? dataset.rowNames : dataset.columnNames).filter(
    (_, item) => annotation.values[item] === null,
  );
  if (lacking.length > 0)
    refuseOption(
      `Option batch is ${quote(name)}, but that is not known of ${count(lacking.length, 'sample')}: ${someQuoted(lacking)}.`,
    );
  const batch = annotation.values as Batching['batch'];
  const lost = annotationsOf(dataset, axis).filter(
    (other) => other !== annotation && isConfounded(other, batch),
  );
  const warnings = lost.map(
    (other) =>
      `No batch of ${quote(name)} has more than one ${quote(other.name)}, which leaves nothing to compare. Its differences are removed with the batches.`,
  );
  return { batch, samples: axis, warnings };
}
