// The worker's tasks that lead up to a fit: reading, choosing, preparing and annotating.
import { range } from 'd3-array';
import type { Baseline } from '../../core/shared';
import { describeAccount, type ReadAccount } from '../../io/account';
import { joinTable } from '../../io/annotate';
import type { Dataset, Outline } from '../../io/dataset';
import { warnOfLongFit } from '../../io/long-fit';
import { count } from '../../io/phrases';
import { type PrepareSettings, prepareStored } from '../../io/prepare';
import { readStored } from '../../io/read';
import type { ReadSettings } from '../../io/read-options';
import { afterPreparing, type Samples } from '../../io/samples';
import type { RunSettings, Within } from '../../io/saved/format';
import { keepItems } from '../../io/select';
import type { Stored } from '../../io/sparse';
import { axisKinds, type PerAxis, perAxis } from '../../plot/figure/axis';
import { exampleDataset } from '../examples';
import type { Input, TableInput } from '../input';

/** What the user should know of how a dataset came to be. */
export interface Account {
  notes: string[];
  warnings: string[];
}

export interface AsRead extends Account {
  dataset: Stored;
  format?: ReadAccount['format'];
  /** The samples' axis, as the file says it. */
  samples?: Samples;
  /** The tables of annotations that it was read with. */
  sheets?: File[];
  /** What has been done to it so far. */
  settings: RunSettings;
}

export interface Prepared extends AsRead {
  dataset: Dataset;
  baseline?: Baseline | undefined;
  /** Where each item stands in the table as it was read, if any has moved. */
  places?: PerAxis<number[]>;
}

export interface Joined extends Account {
  dataset: Outline['dataset'];
  /** The names of the sheets that could be joined, and where each says that the samples are. */
  used: string[];
  said: Samples[];
}

/** One cluster of an earlier fit, as places in the table as it was read. */
export interface Part {
  within: Within;
  places: Partial<PerAxis<number[]>>;
}

export async function annotate<Kind extends Outline['dataset']>(
  dataset: Kind,
  sheets: File[],
  encoding?: string,
): Promise<Joined & { dataset: Kind }> {
  const all: Joined & { dataset: Kind } = { dataset, notes: [], warnings: [], used: [], said: [] };
  for (const sheet of sheets) {
    try {
      const joined = await joinTable(all.dataset, sheet, { encoding });
      all.dataset = joined.dataset;
      all.notes.push(...joined.notes);
      all.warnings.push(...joined.warnings);
      all.used.push(sheet.name);
      all.said.push(joined.samples);
    } catch (error) {
      all.warnings.push(`${sheet.name} was not used. ${(error as Error).message}`);
    }
  }
  return all;
}

/** Under Missing, "-99,9" is one value in a table with decimal commas, and two in any other. */
export async function read(
  input: TableInput & { name: string },
  settings: ReadSettings,
  sheets: File[],
): Promise<AsRead> {
  const { stored, account } = await readStored(
    input.file,
    { ...settings, companions: input.companions },
    'top',
    async (whole) => (await annotate(whole, sheets, settings.encoding)).dataset,
  );
  if (settings.missing?.some((text) => text.includes(',')) && !account.storage.includes('decimal commas'))
    return read(input, { ...settings, missing: settings.missing.flatMap((text) => text.split(',')) }, sheets);
  const { warnings, samples, format } = account;
  return {
    dataset: stored,
    format,
    notes: describeAccount(account),
    warnings,
    samples,
    settings: { input: input.name, read: settings },
  };
}

export const example = ({ name, example, noise }: Input & { kind: 'example' }): AsRead => ({
  dataset: exampleDataset(example, noise),
  notes: ['Simulated and shuffled. The Truth tracks show the planted clusters.'],
  warnings: [],
  settings: { input: name },
});

/** With no `steps` the table has been prepared already, and keeps what that gave. */
export function prepare(asRead: AsRead, parts: Part[], steps?: PrepareSettings): Prepared {
  const notes = [...asRead.notes];
  let stored = { ...asRead.dataset };
  for (const kind of axisKinds) {
    // As a last annotation, each item's place follows it through every step.
    const place = { name: '', values: range(stored.matrix[`${kind}s`]) };
    stored = { ...stored, [`${kind}Annotations`]: [...stored[`${kind}Annotations`], place] };
  }
  for (const kind of axisKinds) {
    const kept = parts.findLast(({ places }) => places[kind])?.places[kind];
    if (!kept) continue;
    notes.push(`Kept the ${count(kept.length, kind)} of one cluster.`);
    stored = keepItems(stored, kind, kept);
  }
  const { dataset, baseline, notes: done, ...outcome } = prepareStored(stored, steps ?? {});
  const places = perAxis((kind) => dataset[`${kind}Annotations`].pop()?.values as number[]);
  const settings = { ...asRead.settings, ...(steps && { prepare: steps, ...outcome }) };
  if (parts.length > 0) settings.within = [...(settings.within ?? []), ...parts.map(({ within }) => within)];
  const warnings = [...asRead.warnings, ...warnOfLongFit(dataset.matrix, asRead.format)];
  if (!steps) {
    const { scaling, prepare: earlier } = settings;
    const pick = (values: number[]) =>
      places[earlier?.scale === 'rows' ? 'row' : 'column'].map((place) => values[place]);
    settings.scaling = scaling && { centers: pick(scaling.centers), spreads: pick(scaling.spreads) };
    if (earlier?.top)
      warnings.push(
        'A saved result holds only its top rows, so they were not ranked again. For that, open the table itself.',
      );
  }
  return {
    dataset,
    baseline,
    places,
    settings,
    notes: [...notes, ...done],
    warnings,
    samples: afterPreparing(asRead.samples, steps),
  };
}
