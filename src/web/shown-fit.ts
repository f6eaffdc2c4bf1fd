import type { CutOptions, Stability } from '../core/shared';
import type { SavedResult } from '../io';
import type { NamedAssignment } from '../io/assign';
import type { Outline } from '../io/dataset';
import { describeMethods } from '../io/describe-methods';
import { divisibleOf } from '../io/describe-structure';
import type { Findings } from '../io/findings';
import { isQuickToResample, type Reported } from '../io/resampling';
import { isRepeatable } from '../io/saved/format';
import { withNames } from '../io/wording';
import { perAxis } from '../plot/figure/axis';
import type { Shown } from '../plot/figure/values';
import { checkNamed, forReport, type HeatmapOptions, type ReportOptions } from '../plot/options';
import { type Moved, subjectOf } from '../plot/viewer/subject';
import { Viewer } from '../plot/viewer/viewer';
import { Background, runAlone } from './background/background';
import { tableAmong } from './input';
import { archiveName, type OutputName } from './output-names';
import type { OutputOptions } from './outputs';
import { inControls } from './ui/dialect';

/** These wait for a quick measuring that is under way, so that they are the same as the command's. */
const TELLING_STABILITY: OutputName[] = ['methods.txt', 'report.html', archiveName];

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
        divisible: perAxis((kind) => divisibleOf(saved, kind)),
        solves: isRepeatable(saved),
        explain: (options) => this.explain(options),
        measure: isRepeatable(saved) ? (signal, onProgress) => this.measure(signal, onProgress) : undefined,
        methods: () => describeMethods(this.reported),
        speak: (warning) => inControls(withNames(warning, saved.dataset)),
      },
    );
    // The card shows a failure.
    if (isQuickToResample(saved)) this.viewer.stability.measure().catch(() => {});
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
    const { outliers, barelySeen, toScale } = this.viewer.style;
    return { outliers, barelySeen, toScale };
  }

  async output(name: OutputName, options: OutputOptions): Promise<Blob> {
    const { findings, fit, values, stability } = this.viewer;
    const whole = { title: this.title, fit, values, ...this.ticked, ...options };
    const { reported } = this;
    if (name === 'stability.csv') reported.stability = await stability.measure();
    else if (TELLING_STABILITY.includes(name) && isQuickToResample(reported))
      reported.stability ??= await stability.underWay?.catch(() => undefined);
    return runAlone('output', name, reported, findings, whole);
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

  private get reported(): Reported {
    return { ...this.savedAt(this.viewer.cutOptions), stability: this.viewer.stability.value };
  }

  private measure(signal: AbortSignal, onProgress: (fraction: number) => void): Promise<Stability> {
    const background = new Background(({ fraction }) => onProgress(fraction));
    signal.onabort = () => background.stop(new Error('The resampling was stopped.'));
    return background
      .run('stability', this.savedAt(this.viewer.cutOptions))
      .catch(({ message }: Error) => Promise.reject(new Error(inControls(message))))
      .finally(() => background.stop());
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
