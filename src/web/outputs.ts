// The command's output files, made by the same code.
import { type Zippable, zipSync } from 'fflate';
import { resultTables, saveResult, type TableOptions } from '../io';
import type { Reported } from '../io/resampling';
import { isLarge } from '../io/saved/format';
import { matrixTableNames } from '../io/tables';
import { reportingFiles } from '../io/tables/reporting';
import { newickFiles } from '../io/tables/trees';
import { type HeatmapOptions, heatmapPng, heatmapSvg } from '../plot';
import { forReport } from '../plot/options';
import { drawPicture } from '../plot/picture';
import { reportWith } from '../plot/report/html';
import { archiveName, type OutputName, outputNames } from './output-names';
import { inControls } from './ui/dialect';

export type OutputOptions = HeatmapOptions & TableOptions;

export async function makeOutput(name: OutputName, saved: Reported, given: OutputOptions): Promise<Blob> {
  const { rawNames, ...options } = given;
  switch (name) {
    case 'heatmap.png':
      return heatmapPng(saved, options);
    case 'heatmap.svg':
      return new Blob([heatmapSvg(saved, options)], { type: 'image/svg+xml' });
    case 'heatmap.pdf': {
      const { paintPdf } = await import('../pdf/paint');
      return new Blob([paintPdf(drawPicture(saved, options)) as Uint8Array<ArrayBuffer>], {
        type: 'application/pdf',
      });
    }
    case 'report.html': {
      const warnings = saved.result.warnings.map(inControls);
      return new Blob([reportWith(saved, forReport(options), warnings)], { type: 'text/html' });
    }
    case 'result.json':
      return new Blob([...saveResult(saved, { packed: isLarge(saved) })], { type: 'application/json' });
    case archiveName:
      return makeArchive(saved, given);
    default: {
      const tables = [
        ...resultTables(saved, { rawNames }),
        ...newickFiles(saved),
        ...reportingFiles(saved, { rawNames }),
      ].filter((table) => table.name === name);
      return new Blob(
        tables.flatMap((table) => [...table.chunks()]),
        { type: name.endsWith('.csv') ? 'text/csv' : 'text/plain' },
      );
    }
  }
}

async function makeArchive(saved: Reported, options: OutputOptions): Promise<Blob> {
  const files: Zippable = {};
  for (const name of outputNames(saved)) {
    if (isLarge(saved) && matrixTableNames.includes(name)) continue;
    files[name] = new Uint8Array(await (await makeOutput(name, saved, options)).arrayBuffer());
  }
  return new Blob([zipSync(files, { level: 1 }) as Uint8Array<ArrayBuffer>], { type: 'application/zip' });
}
