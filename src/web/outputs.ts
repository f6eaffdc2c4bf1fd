// The command's output files, made by the same code.
import { type Zippable, zipSync } from 'fflate';
import { resultTables, saveResult, type TableOptions } from '../io';
import { hasUnaskedStability } from '../io/resampling';
import type { SavedResult } from '../io/saved/format';
import { isLarge, savedName } from '../io/saved/format';
import { matrixTableNames } from '../io/tables';
import { reportingFiles } from '../io/tables/reporting';
import { newickFiles } from '../io/tables/trees';
import type { HeatmapOptions } from '../plot';
import { figureNames } from '../plot/file-names';
import { Drawings } from '../plot/files';
import { paintPngOnCanvas } from '../plot/heatmap';
import { reportWith } from '../plot/report/html';
import { archiveName, type OutputName, outputNames } from './output-names';
import { inControls } from './ui/dialect';

export type OutputOptions = HeatmapOptions & TableOptions;

const TYPES: Record<string, string> = {
  png: 'image/png',
  svg: 'image/svg+xml',
  pdf: 'application/pdf',
  html: 'text/html',
  json: 'application/json',
  csv: 'text/csv',
  zip: 'application/zip',
};

export function makeOutput(wanted: OutputName, saved: SavedResult, options: OutputOptions): Promise<Blob> {
  const { rawNames } = options;
  const drawings = new Drawings<BlobPart>(saved, options, {
    png: paintPngOnCanvas,
    pdf: async (picture) => (await import('../pdf/paint')).paintPdf(picture) as Uint8Array<ArrayBuffer>,
    report: (...given) => reportWith(...given, ({ result }) => result.warnings.map(inControls)),
  });
  async function partsOf(name: OutputName): Promise<BlobPart[]> {
    const figure = figureNames.find((each) => each === name);
    if (figure) return [await drawings.make(figure)];
    if (name === savedName) {
      // Otherwise the file would depend on whether the resampling that follows a fit had ended.
      const stability = hasUnaskedStability(saved) ? undefined : saved.stability;
      return [...saveResult({ ...saved, stability }, { packed: isLarge(saved) })];
    }
    if (name === archiveName) return [await archive()];
    return [
      ...resultTables(saved, { rawNames }),
      ...newickFiles(saved),
      ...reportingFiles(saved, { rawNames }),
    ]
      .filter((table) => table.name === name)
      .flatMap((table) => [...table.chunks()]);
  }
  async function archive(): Promise<BlobPart> {
    const files: Zippable = {};
    for (const name of outputNames(saved))
      if (!(isLarge(saved) && matrixTableNames.includes(name)))
        files[name] = new Uint8Array(await (await make(name)).arrayBuffer());
    return zipSync(files, { level: 1 }) as Uint8Array<ArrayBuffer>;
  }
  const make = async (name: OutputName) =>
    new Blob(await partsOf(name), { type: TYPES[name.split('.')[1]] ?? 'text/plain' });
  return make(wanted);
}
