import type { CutOptions } from '../core/shared';
import type { SavedResult } from '../io';
import { subjectOf } from '../plot/viewer/subject';
import { Viewer } from '../plot/viewer/viewer';
import { Background } from './background/background';
import type { OutputName } from './output-names';
import { downloadCard } from './ui/download-card';

/** A fit on screen: its viewer, and downloads of whatever clusters that shows. */
export class ShownFit {
  readonly viewer: Viewer;
  readonly downloads = downloadCard((name) => this.output(name));
  private cutter?: Background;

  constructor(
    readonly saved: SavedResult,
    private readonly title: string,
  ) {
    this.viewer = new Viewer(
      subjectOf(saved, (options) => this.cut(options)),
      title,
    );
  }

  dispose(): void {
    this.viewer.dispose();
    this.cutter?.stop();
  }

  private async cut(options: CutOptions) {
    if (!this.cutter) {
      this.cutter = new Background();
      await this.cutter.run('hold', this.saved.result, this.saved.dataset.matrix);
    }
    return this.cutter.run('cut', options);
  }

  private async output(name: OutputName): Promise<Blob> {
    const { dataset, result, settings } = this.saved;
    const { clustering, cutOptions, fit } = this.viewer;
    const cuts = Object.keys(cutOptions).length > 0 ? [...(settings.cuts ?? []), cutOptions] : settings.cuts;
    const shown = { dataset, result: { ...result, ...clustering }, settings: { ...settings, cuts } };
    const background = new Background();
    try {
      return await background.run('output', name, shown, { title: this.title, fit });
    } finally {
      background.stop();
    }
  }
}
