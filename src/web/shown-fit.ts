import type { CutOptions } from '../core/shared';
import type { SavedResult } from '../io';
import type { NamedAssignment } from '../io/assign';
import type { Outline } from '../io/dataset';
import type { Findings } from '../io/findings';
import { isRepeatable } from '../io/saved/format';
import { withNames } from '../io/wording';
import type { Shown } from '../plot/figure/values';
import { checkNamed, forReport, type HeatmapOptions, type ReportOptions } from '../plot/options';
import { type Moved, subjectOf } from '../plot/viewer/subject';
import { Viewer } from '../plot/viewer/viewer';
import { Background, runAlone } from './background/background';
import { tableAmong } from './input';
import type { OutputName } from './output-names';
import type { OutputOptions } from './outputs';
import { inControls } from './ui/dialect';

/** A fit on screen: its viewer, and the files and answers for whatever clusters that shows. */
export class ShownFit {
  readonly viewer: Viewer;
  /** What each of the viewer's requests gave, so that a file holds just what is on screen. */
  private readonly outcomes = new WeakMap<CutOptions, Omit<SavedResult, 'dataset'>>();
  private explorer?: Background;
  private explainer?: Background;

  constructor(
    public saved: SavedResult,
    views: Shown[],
    findings: Findings,
    private readonly title: string,
  ) {
    this.viewer = new Viewer(
      views.map((view) =>
        subjectOf(view, saved.dataset.matrix, (options, signal) => this.move(view, options, signal)),
      ),
      {
        title,
        style: {},
        findings,
        solves: isRepeatable(saved),
        explain: (options) => this.explain(options),
        speak: (warning) => inControls(withNames(warning, saved.dataset)),
      },
    );
  }

  /** Takes other annotations, and keeps the cut and the view. */
  annotate(dataset: Outline['dataset']): void {
    this.saved = { ...this.saved, dataset: { ...dataset, matrix: this.saved.dataset.matrix } };
    this.viewer.restyle(this.viewer.style, dataset);
  }

  /** Takes the figure's settings, and keeps those that are ticked beside the heatmap. Returns warnings of them. */
  restyle(options: HeatmapOptions): string[] {
    const style = { ...forReport(options), ...this.ticked };
    const warnings = checkNamed(this.saved.dataset, style, this.saved.result);
    this.viewer.restyle(style);
    return warnings;
  }

  private get ticked(): ReportOptions {
    const { outliers, barelySeen } = this.viewer.style;
    return { outliers, barelySeen };
  }

  output(name: OutputName, options: OutputOptions): Promise<Blob> {
    const { cutOptions, findings, fit, values } = this.viewer;
    const whole = { title: this.title, fit, values, ...this.ticked, ...options };
    return runAlone('output', name, this.savedAt(cutOptions), findings, whole);
  }

  assign(files: File[]): Promise<NamedAssignment> {
    const table = tableAmong(files);
    return runAlone('assign', this.savedAt(this.viewer.cutOptions), table, table.annotations);
  }

  dispose(): void {
    this.viewer.dispose();
    this.explainer?.stop();
    this.explorer?.stop();
  }

  private savedAt(options: CutOptions): SavedResult {
    return { ...this.saved, ...this.outcomes.get(options) };
  }

  private async move(view: Shown, options: CutOptions, signal: AbortSignal): Promise<Moved> {
    if (!this.explorer?.isAlive) {
      this.explorer = new Background();
      this.explorer.tell('hold', this.saved);
    }
    const { explorer } = this;
    signal.onabort = () => explorer.tell('drop');
    const { drawn, groups, ...outcome } = await explorer.run(
      'move',
      options,
      view.transform ? 'normalized' : 'original',
    );
    this.outcomes.set(options, outcome);
    return { result: drawn, fitted: { matrix: drawn.fitted }, groups };
  }

  /** A later cut takes the place of one that is still being explained. */
  private explain(options: CutOptions): Promise<Findings> {
    this.explainer?.stop();
    const explainer = new Background();
    this.explainer = explainer;
    return explainer.run('explain', this.savedAt(options)).finally(() => explainer.stop());
  }
}
