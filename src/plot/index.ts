export { heatmapPng, heatmapSvg } from './heatmap';
export type { HeatmapOptions, ReportOptions } from './options';
export { reportHtml } from './report/html';
