import type { Baseline } from '../core/shared';
import type { Analysis, RunSettings, SavedResult } from '../io';
import { findBatches } from '../io/batch';
import { describeNormalization, describeSetAside } from '../io/describe-fit';
import { withDefaultNormalize, withDefaultRanking } from '../io/fit-defaults';
import { agreedOn, describeInferred, type Samples, warnOfTop } from '../io/samples';
import { isRepeatable } from '../io/saved/format';
import { isSparse, type Stored } from '../io/sparse';
import { withNames } from '../io/wording';
import { type Shown, valuesOf } from '../plot/figure/values';
import { card, fill, h } from '../plot/viewer/dom';
import { Background, Stopped } from './background/background';
import type { Described } from './background/tasks';
import { type Input, tableIn } from './input';
import { type OutputName, outputNames } from './output-names';
import { ShownFit } from './shown-fit';
import { assignPanel } from './ui/assign-panel';
import { dataCard } from './ui/data-card';
import { inControls } from './ui/dialect';
import { downloadCard } from './ui/download-card';
import { figurePanel } from './ui/figure-panel';
import { fitCard } from './ui/fit-card';
import { describeComparison, describeRun, stageNames } from './ui/fit-phrases';
import { previewCard } from './ui/preview';

type Step = (background: Background) => Promise<void>;

const viewsOf = async (analysis: Analysis, background: Background): Promise<Shown[]> =>
  valuesOf(analysis).length > 1 ? background.run('views', analysis) : [analysis];

/** Takes an input through reading, preparing and fitting. A step that fails leaves the last fit on screen. */
export class Workspace {
  private readonly sidebar = h('div.sidebar');
  private readonly problem = h('p.problem', { role: 'alert' });
  private readonly canvas = h('div.canvas');
  readonly element = h(
    'section.workspace',
    { hidden: true, tabIndex: -1 },
    this.problem,
    this.sidebar,
    this.canvas,
  );

  private readonly figure = figurePanel({
    restyle: (options) => this.shown?.restyle(options) ?? [],
    draw: () => this.output('heatmap.svg'),
  });
  private readonly assigning = assignPanel((files) => (this.shown as ShownFit).assign(files));
  private readonly downloads = downloadCard((name, rawNames) => this.output(name, rawNames));
  /** What can be done with the fit on screen. */
  private readonly shownCards = h(
    'div.shown-cards',
    { hidden: true },
    card('Use', h('div.options', {}, this.figure.element, this.assigning.element)),
    this.downloads.element,
  );

  private input!: Input;
  private dataCard!: ReturnType<typeof dataCard>;
  private fitCard!: ReturnType<typeof fitCard>;
  private asRead: Described<Stored> | null = null;
  private prepared: (Described & { settings: RunSettings; baseline?: Baseline | undefined }) | null = null;
  private shown: ShownFit | null = null;
  private lastRun = '';
  private running?: Background;
  /** The worker of the last run, if that used the GPU: it still has the device and its compiled kernels. */
  private kept?: Background;

  open(input: Input): void {
    this.input = input;
    this.dataCard = dataCard(input, {
      open: (next) => this.open(next),
      read: () => this.run(this.read, this.prepare, this.fit, this.compare),
      prepare: () => this.prepareAgain(),
      annotate: (files) => this.annotate(files),
    });
    this.fitCard = fitCard({
      fit: () => this.run(...(this.prepared ? [] : [this.read, this.prepare]), this.fit, this.compare),
      cancel: () => this.running?.stop(),
      // A fit under way goes on to the comparison by itself.
      compare: () => this.running || this.run(this.compare),
    });
    fill(this.sidebar, this.dataCard.element, this.fitCard.element, this.shownCards);
    if (input.kind === 'saved') this.run(this.read);
    else this.run(this.read, this.prepare, this.fit, this.compare);
  }

  private prepareAgain(): void {
    this.run(...(this.asRead ? [] : [this.read]), this.prepare, this.fit, this.compare);
  }

  /** A fit on screen stays as it is, though a sample sheet tells the next one where the samples are. */
  private annotate(files: File[]): void {
    const { shown, prepared } = this;
    if (this.running || !prepared || shown?.saved.dataset.matrix !== prepared.dataset.matrix) {
      this.prepareAgain();
      return;
    }
    this.run(async (background) => {
      this.fitCard.showBusy('Annotating…');
      const { dataset, ...account } = await background.run('annotate', prepared, files);
      shown.annotate(dataset);
      this.prepared = { ...prepared, ...account, dataset: shown.saved.dataset };
      this.dataCard.describe(this.prepared);
      this.fitCard.offerBatches(dataset);
      this.figure.apply();
      this.offerDownloads(shown.saved);
    });
  }

  private output(name: OutputName, rawNames = false): Promise<Blob> {
    return (this.shown as ShownFit).output(name, { ...this.figure.values(), rawNames });
  }

  /** Runs steps in a worker, in place of any that are under way. */
  private async run(...steps: Step[]): Promise<void> {
    this.running?.stop();
    const background =
      this.kept ??
      new Background(({ stage, fraction }) => this.fitCard.showBusy(`${stageNames[stage]}…`, fraction));
    this.running = background;
    this.kept = undefined;
    fill(this.problem);
    let outcome: string;
    let isKept = false;
    try {
      for (const step of steps) if (this.running === background) await step(background);
      outcome = this.lastRun;
      isKept =
        this.running === background && background.isAlive && this.shown?.saved.result.backend === 'gpu';
    } catch (error) {
      outcome = error instanceof Stopped ? 'Cancelled.' : 'Stopped by an error.';
      if (!(error instanceof Stopped)) this.report(error as Error);
    }
    if (isKept) this.kept = background;
    else background.stop();
    if (this.running !== background) return;
    this.running = undefined;
    this.fitCard.showIdle(outcome);
  }

  private report({ message }: Error): void {
    const heading = this.asRead
      ? `${this.input.name} could not be fitted.`
      : `${this.input.name} could not be read.`;
    fill(
      this.problem,
      h('b', {}, heading),
      ' ',
      inControls(this.prepared ? withNames(message, this.prepared.dataset) : message),
    );
    this.problem.scrollIntoView({ block: 'nearest' });
    if (!this.asRead) this.dataCard.offerReadingOptions();
  }

  private readonly read: Step = async (background) => {
    const { input } = this;
    this.asRead = this.prepared = null;
    this.dataCard.describe(null);
    this.fitCard.showBusy('Reading…');
    if (input.kind === 'table' || input.kind === 'folder') {
      const table = input.kind === 'table' ? input : await tableIn(input.folder);
      this.asRead = await background.run('read', table, this.dataCard.readSettings());
    } else if (input.kind === 'example') {
      const dataset = await background.run('example', input.example, input.noise);
      this.asRead = {
        dataset,
        notes: ['Simulated and shuffled. The Truth tracks show the planted clusters.'],
        warnings: [],
      };
    } else {
      const saved = await background.run('open', input.file);
      const { baseline } = saved.settings.fit ?? {};
      this.asRead = {
        // Preparing takes the samples to be the columns, as they are read.
        dataset: baseline?.axis === 'columns' ? { ...saved.dataset, baseline } : saved.dataset,
        notes: ['A saved result, with its data.'],
        warnings: [],
        samples: saved.settings.fit?.samples,
      };
      this.prepared = { ...this.asRead, dataset: saved.dataset, settings: saved.settings, baseline };
      this.fitCard.offerBatches(saved.dataset);
      await this.show(
        saved,
        `Opened as saved. It was fitted on the ${saved.result.backend.toUpperCase()} backend.`,
        background,
      );
    }
    this.dataCard.describe(this.asRead);
  };

  private readonly prepare: Step = async (background) => {
    const { asRead, input, dataCard } = this;
    if (!asRead) return;
    this.prepared = null;
    this.fitCard.showBusy('Preparing…');
    const settings = {
      input: input.name,
      read: dataCard.readSettings(),
      prepare: withDefaultRanking(dataCard.prepareSettings()),
    };
    const { matrix, baseline, ...names } = asRead.dataset;
    const isAsRead =
      input.annotations.length + Object.keys(settings.prepare).length === 0 && !isSparse(matrix);
    const { scaling, ...described } = isAsRead
      ? { ...asRead, dataset: { ...names, matrix }, baseline, scaling: undefined }
      : await background.run('prepare', asRead, input.annotations, settings.prepare);
    this.prepared = { ...described, settings: { ...settings, scaling } };
    dataCard.describe(described);
    this.fitCard.offerBatches(described.dataset);
    if (!this.shown) fill(this.canvas, previewCard(described.dataset));
  };

  private readonly fit: Step = async (background) => {
    if (!this.prepared) return;
    const { dataset, settings, notes, warnings, samples, baseline, sheets = [] } = this.prepared;
    const { batch, ...chosen } = this.fitCard.settings();
    const { warnings: ofBatches = [], ...batching } =
      batch === undefined ? {} : findBatches(dataset, batch, chosen.samples);
    const given = { samples: samples ?? agreedOn(sheets), ...chosen, baseline, ...batching };
    const fit = withDefaultNormalize(given, settings.prepare);
    const describeData = (axis: Samples | null) => {
      const ofTop = warnOfTop(axis, dataset.matrix.rows, settings.prepare, !fit.samples);
      this.dataCard.describe({ notes, warnings: [...warnings, ...ofBatches, ...ofTop] });
    };
    describeData(fit.samples);
    this.fitCard.showBusy('Fitting…', 0);
    const { result, milliseconds } = await background.run('fit', dataset.matrix, fit);
    describeData(result.samples);
    const { input, read, prepare, scaling } = settings;
    const saved = { dataset, result, settings: { input, read, prepare, scaling, batch, fit } };
    await this.show(saved, await describeRun(result, milliseconds), background);
  };

  private readonly compare: Step = async (background) => {
    const { shown, fitCard } = this;
    shown?.viewer.compareWith([]);
    fitCard.describeComparison('');
    if (!shown || !fitCard.wantsComparison()) return;
    const { dataset, result, settings } = shown.saved;
    fitCard.showBusy('Fitting with squared loss…', 0);
    const squared = await background.run('fit', dataset.matrix, { ...settings.fit, tau: Infinity });
    const views = await viewsOf({ dataset, result: squared.result }, background);
    if (!fitCard.wantsComparison()) return;
    shown.viewer.compareWith(views.map((view) => view.result));
    fitCard.describeComparison(describeComparison(result, squared.result));
  };

  private async show(saved: SavedResult, run: string, background: Background): Promise<void> {
    const views = await viewsOf(saved, background);
    const findings = await background.run('explain', saved);
    const inferred = describeInferred(saved).map(inControls);
    this.lastRun = [
      run,
      ...describeNormalization(saved.result.normalization),
      ...describeSetAside(saved.result),
      ...inferred,
    ].join(' ');
    this.shown?.dispose();
    this.shown = new ShownFit(saved, views, findings, saved.settings.input ?? this.input.name);
    fill(this.canvas, this.shown.viewer.element);
    this.figure.apply();
    this.assigning.clear();
    this.offerDownloads(saved);
    this.shownCards.hidden = false;
  }

  private offerDownloads(saved: SavedResult): void {
    this.downloads.offer(outputNames(saved, isRepeatable(saved)));
  }
}
