// The command's output files, made by the same code.
import { type Zippable, zipSync } from 'fflate';
import { resultTables, type SavedResult, saveResult } from '../io';
import { type HeatmapOptions, heatmapPng, heatmapSvg, reportHtml } from '../plot';
import { archiveName, type OutputName, outputNames } from './output-names';

export async function makeOutput(
  name: OutputName,
  saved: SavedResult,
  options: HeatmapOptions,
): Promise<Blob> {
  switch (name) {
    case 'heatmap.png':
      return heatmapPng(saved, options);
    case 'heatmap.svg':
      return new Blob([heatmapSvg(saved, options)], { type: 'image/svg+xml' });
    case 'report.html':
      return new Blob([reportHtml(saved, { title: options.title, values: options.values })], {
        type: 'text/html',
      });
    case 'result.json':
      return new Blob([...saveResult(saved)], { type: 'application/json' });
    case archiveName:
      return makeArchive(saved, options);
    default: {
      const tables = resultTables(saved).filter((table) => table.name === name);
      return new Blob(
        tables.flatMap((table) => [...table.chunks()]),
        { type: 'text/csv' },
      );
    }
  }
}

async function makeArchive(saved: SavedResult, options: HeatmapOptions): Promise<Blob> {
  const files: Zippable = {};
  for (const name of outputNames) {
    files[name] = new Uint8Array(await (await makeOutput(name, saved, options)).arrayBuffer());
  }
  return new Blob([zipSync(files, { level: 1 }) as Uint8Array<ArrayBuffer>], { type: 'application/zip' });
}
