export { drawHeatmap, heatmapPng, heatmapSvg } from './heatmap';
export type { HeatmapOptions, ReportOptions } from './options';
export { reportHtml } from './report/html';
export { mountViewer } from './report/mount';
