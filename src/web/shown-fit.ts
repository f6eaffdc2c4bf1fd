import type { CutOptions } from '../core/shared';
import type { SavedResult } from '../io';
import type { Shown } from '../plot/figure/values';
import { subjectOf } from '../plot/viewer/subject';
import { Viewer } from '../plot/viewer/viewer';
import { Background } from './background/background';
import type { OutputName } from './output-names';
import { downloadCard } from './ui/download-card';

/** A fit on screen: its viewer, and downloads of whatever clusters that shows. */
export class ShownFit {
  readonly viewer: Viewer;
  readonly downloads = downloadCard((name) => this.output(name));
  /** One for each set of units. */
  private readonly cutters = new Map<Shown, Background>();

  constructor(
    readonly saved: SavedResult,
    views: Shown[],
    private readonly title: string,
  ) {
    this.viewer = new Viewer(
      views.map((view) => subjectOf(view, (options) => this.cut(view, options))),
      title,
    );
  }

  dispose(): void {
    this.viewer.dispose();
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

  private async output(name: OutputName): Promise<Blob> {
    const { cutOptions, fit, values } = this.viewer;
    const background = new Background();
    try {
      return await background.run('output', name, this.saved, cutOptions, { title: this.title, fit, values });
    } finally {
      background.stop();
    }
  }
}
