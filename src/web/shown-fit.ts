import type { CutOptions } from '../core/shared';
import type { SavedResult } from '../io';
import type { NamedAssignment } from '../io/assign';
import type { Outline } from '../io/dataset';
import type { Findings } from '../io/findings';
import { withNames } from '../io/wording';
import type { Shown } from '../plot/figure/values';
import { subjectOf } from '../plot/viewer/subject';
import { Viewer } from '../plot/viewer/viewer';
import { Background, runAlone } from './background/background';
import type { OutputName } from './output-names';
import type { OutputOptions } from './outputs';
import { inControls } from './ui/dialect';

/** A fit on screen: its viewer, and the files and answers for whatever clusters that shows. */
export class ShownFit {
  readonly viewer: Viewer;
  /** One for each set of units. */
  private readonly cutters = new Map<Shown, Background>();
  private explainer?: Background;

  constructor(
    public saved: SavedResult,
    views: Shown[],
    findings: Findings,
    private readonly title: string,
  ) {
    this.viewer = new Viewer(
      views.map((view) => subjectOf(view, (options) => this.cut(view, options))),
      {
        title,
        style: {},
        findings,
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

  output(name: OutputName, options: OutputOptions): Promise<Blob> {
    const { cutOptions, findings, fit, values, style } = this.viewer;
    const whole = { title: this.title, fit, values, outliers: style.outliers, ...options };
    return runAlone('output', name, this.saved, cutOptions, findings, whole);
  }

  assign(file: File): Promise<NamedAssignment> {
    return runAlone('assign', this.saved, this.viewer.cutOptions, file);
  }

  dispose(): void {
    this.viewer.dispose();
    this.explainer?.stop();
    for (const cutter of this.cutters.values()) cutter.stop();
  }

  private async cut(view: Shown, options: CutOptions) {
    let cutter = this.cutters.get(view);
    if (!cutter) {
      cutter = new Background();
      this.cutters.set(view, cutter);
      await cutter.run('hold', view.result, view.dataset.matrix);
    }
    return cutter.run('cut', options);
  }

  /** A later cut takes the place of one that is still being explained. */
  private explain(options: CutOptions): Promise<Findings> {
    this.explainer?.stop();
    const explainer = new Background();
    this.explainer = explainer;
    return explainer.run('explain', this.saved, options).finally(() => explainer.stop());
  }
}
