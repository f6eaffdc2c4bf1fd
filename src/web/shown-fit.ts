import { type CutOptions, checkOptions, type Stability } from '../core/shared';
import type { Dataset, SavedResult } from '../io';
import type { NamedAssignment } from '../io/assign';
import { describeNormalization, describeSetAside } from '../io/describe-fit';
import { describeMethods } from '../io/describe-methods';
import { describeHeldOut } from '../io/describe-ratings';
import { divisibleOf } from '../io/describe-structure';
import type { Findings } from '../io/findings';
import { isQuickToResample } from '../io/resampling';
import { describeInferred } from '../io/samples';
import { isRepeatable, isSolvable, titleOf } from '../io/saved/format';
import { isMoved, originOf, placeOf } from '../io/saved/origin';
import { withNames } from '../io/wording';
import { perAxis } from '../plot/figure/axis';
import type { Clustering } from '../plot/figure/figure';
import type { Shown } from '../plot/figure/values';
import { checkNamed, type HeatmapOptions, heatmapRules } from '../plot/options';
import { type Moved, subjectOf, valuesIn } from '../plot/viewer/subject';
import { type Setting, Viewer } from '../plot/viewer/viewer';
import { Background, runAlone } from './background/background';
import { archiveName, type OutputName } from './output-names';
import type { State } from './state';
import { inControls } from './ui/dialect';
import { describeComparison } from './ui/fit-phrases';
import { datasetOf, type Fit } from './work';

/** These wait for a quick measuring that is under way, so that they are the same as the command's. */
const TELLING_STABILITY: OutputName[] = ['methods.txt', 'report.html', archiveName];

/** An option that cannot be followed is left out of the screen and the files alike. */
function usableOptions(
  figure: HeatmapOptions,
  { dataset, result }: SavedResult,
): { options: HeatmapOptions; warnings: string[] } {
  const refusals: string[] = [];
  const usable = Object.entries(figure).filter(([name, value]) => {
    try {
      checkNamed(dataset, checkOptions<HeatmapOptions>({ [name]: value }, heatmapRules));
      return value !== undefined;
    } catch (error) {
      refusals.push((error as Error).message);
      return false;
    }
  });
  const options = Object.fromEntries(usable);
  return { options, warnings: [...refusals, ...checkNamed(dataset, options, result)] };
}

/** A fit on screen. Every caption, answer and file comes from what its viewer shows. */
export class ShownFit {
  readonly viewer: Viewer;
  /** Of the figure's settings. */
  warnings: string[] = [];
  /** For each result that is drawn, the same as it is saved. */
  private readonly outcomes = new WeakMap<Clustering, Omit<SavedResult, 'dataset'>>();
  private state?: State;
  private dataset: Dataset;
  private options: HeatmapOptions = {};
  private explorer?: Background;
  private explainer?: Background;

  constructor(
    readonly fit: Fit,
    actions: Pick<Setting, 'ask' | 'drill' | 'onShow'>,
  ) {
    const { saved, views, findings, known, opened } = fit;
    this.dataset = saved.dataset;
    this.viewer = new Viewer(
      views.map((view) => subjectOf(view, saved.dataset.matrix, (at, signal) => this.move(view, at, signal))),
      {
        ...actions,
        findings,
        divisible: perAxis((kind) => divisibleOf(saved, kind)),
        solves: isSolvable(saved),
        solvedAt: opened?.settings.solvedAt,
        openedAt: opened && placeOf(opened).lambda,
        home: isMoved(saved) ? 'the saved result' : 'the fit',
        stabilities: known.stabilities,
        explain: (result) => this.explain(result),
        measure: isRepeatable(saved) ? (...task) => this.measure(...task) : undefined,
        methods: () => describeMethods(this.reported),
        speak: (warning) => inControls(withNames(warning, saved.dataset)),
      },
    );
    // The card shows a failure.
    if (isQuickToResample(saved)) this.viewer.stability.measure().catch(() => {});
  }

  show(state: State): void {
    const [{ work, view, compare, layers }, before] = [state, this.state];
    this.state = state;
    if (work.joined !== before?.work.joined) this.dataset = datasetOf(work) as Dataset;
    if (work.joined !== before?.work.joined || view.figure !== before?.view.figure) {
      const { options, warnings } = usableOptions(view.figure, { ...this.fit.saved, dataset: this.dataset });
      const { input = work.recipe.input.name, within } = this.fit.saved.settings;
      const title = titleOf({ input, within });
      [this.options, this.warnings] = [{ title, ...options }, warnings];
    }
    this.viewer.show(
      { at: view.at, figure: this.options },
      { dataset: this.dataset, layering: layers ? this.fit.known.layering : undefined },
      compare ? this.fit.known.rivals : [],
    );
  }

  get reported(): SavedResult {
    const { viewer, state } = this;
    const saved = this.savedAt(viewer.screen.result);
    const view = state && { figure: state.view.figure, compare: state.compare };
    return { ...saved, settings: { ...saved.settings, view }, stability: viewer.stability.value };
  }

  get captions(): { run: string; comparison: string } {
    const [{ result, rival }, saved] = [this.viewer.screen, this.reported];
    const sentences = [
      ...describeNormalization(saved.result.normalization),
      ...describeSetAside(saved.result),
      ...describeHeldOut(saved.result),
      ...describeInferred(saved),
    ];
    return {
      run: [this.fit.run, ...sentences.map(inControls)].join(' '),
      comparison: rival ? describeComparison(result, rival) : '',
    };
  }

  /** It waits for a cut or a solve that is under way. */
  async output(name: OutputName, rawNames: boolean): Promise<Blob> {
    const { viewer } = this;
    await viewer.settled();
    const [{ reported }, { findings, stability, screen }] = [this, viewer];
    if (name === 'stability.csv') reported.stability = await stability.measure();
    else if (TELLING_STABILITY.includes(name) && isQuickToResample(reported))
      reported.stability ??= await stability.underWay?.catch(() => undefined);
    return runAlone('output', name, reported, findings, { ...screen.view.figure, rawNames });
  }

  /** Names that were asked for, and that the figure's files have no room for. */
  async crowdedOut(): Promise<string[]> {
    const { findings, screen } = this.viewer;
    const { labelRows, labelColumns } = screen.view.figure;
    if ([labelRows, labelColumns].every((labels) => !labels || labels === 'none')) return [];
    return runAlone('tryFigure', this.reported, findings, screen.view.figure).catch(({ message }: Error) => [
      message,
    ]);
  }

  async place(files: File[]): Promise<NamedAssignment> {
    await this.viewer.settled();
    return runAlone('place', this.reported, files);
  }

  dispose(): void {
    this.viewer.dispose();
    this.explainer?.stop();
    this.explorer?.stop();
  }

  private savedAt(drawn: Clustering): SavedResult {
    return {
      ...this.fit.saved,
      ...this.outcomes.get(drawn),
      dataset: this.dataset,
      layering: this.viewer.screen.layering,
    };
  }

  private measure(
    result: Clustering,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<Stability> {
    const background = new Background(({ fraction }) => onProgress(fraction));
    signal.onabort = () => background.stop(new Error('The resampling was stopped.'));
    return background
      .run('stability', this.savedAt(result))
      .catch(({ message }: Error) => Promise.reject(new Error(inControls(message))))
      .finally(() => background.stop());
  }

  private async move(view: Shown, at: CutOptions, signal: AbortSignal): Promise<Moved> {
    const { saved, opened } = this.fit;
    if (!this.explorer?.isAlive) {
      this.explorer = new Background();
      this.explorer.tell('hold', saved, opened);
    }
    const { explorer } = this;
    signal.onabort = () => explorer.tell('drop');
    const { drawn, result, settings } = await explorer.run('move', at, valuesIn(view));
    this.outcomes.set(drawn, { result, settings, origin: originOf(saved) });
    return { result: drawn, fitted: { matrix: drawn.fitted }, groups: settings.groups };
  }

  /** A later cut takes the place of one that is still being explained. */
  private explain(result: Clustering): Promise<Findings> {
    this.explainer?.stop();
    const explainer = new Background();
    this.explainer = explainer;
    return explainer.run('explain', this.savedAt(result)).finally(() => explainer.stop());
  }
}
