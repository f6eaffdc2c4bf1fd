import type { BiclusterResult, CutOptions, Matrix, Stability } from '../../core/shared';
import type { Layering } from '../../io/dataset';
import { stabilityWarnings } from '../../io/describe-stability';
import type { Divisible } from '../../io/describe-structure';
import type { Findings } from '../../io/findings';
import { type Flat, flatClusters } from '../../io/flat';
import {
  type Axis,
  axesOf,
  axisKinds,
  type Outline,
  type PerAxis,
  type PlainAxis,
  perAxis,
} from '../figure/axis';
import { inDrawnOrder } from '../figure/cells';
import { withLimits } from '../figure/color-scale';
import {
  blockValues,
  type Clustering,
  dataTitle,
  type Figure,
  factsOf,
  fitTitle,
  type Panel,
} from '../figure/figure';
import { type Gallery, galleryOf, tileValues } from '../figure/gallery';
import { outlierMarks, withClusters, withConfidence } from '../figure/highlights';
import { describeLayerMarks, withLayers } from '../figure/layers';
import { hasProfiles, profilesOf } from '../figure/profiles';
import { formatNumber } from '../format';
import { cutsCard, type Mover } from './cuts';
import { fill, h, warningList } from './dom';
import { layersCard } from './layers';
import { type Drill, membersCard } from './members';
import { methodsCard } from './methods';
import { outliersCard } from './outliers';
import { profilesCard } from './profiles';
import { searchBox } from './search';
import { type Measure, StabilityCard } from './stability';
import { Stage } from './stage';
import { type Moved, type Subject, valuesIn } from './subject';
import { switches, zoomButtons } from './switches';
import { clustersKey, placeKey, type View } from './view';

/** What a viewer is given beside its subjects. */
export interface Setting extends Omit<Mover, 'to'> {
  /** The user wants another view. The viewer changes only when it is shown one. */
  ask(change: Partial<View>, isSliding: boolean): void;
  /** Other clusters, or their answers, are on screen. */
  onShow?(): void;
  /** A λ whose solution came with the result. */
  solvedAt: number | undefined;
  /** For the fit's own clusters. */
  findings: Findings;
  divisible: PerAxis<Divisible | undefined>;
  /** Works them out for the clusters on screen. */
  explain(result: Clustering): Promise<Findings>;
  /** By `clustersKey`. What is measured is added. */
  stabilities: Map<string, Stability>;
  measure?: Measure | undefined;
  drill?: Drill;
  /** The gallery's values, where they cannot be worked out from the subjects' data. */
  tiles?: Matrix[] | undefined;
  /** The methods paragraph, and what to say if that is not of what is on screen. */
  methods(): string;
  caveat?(at: CutOptions): string;
  /** Puts a warning into the user's words. */
  speak(warning: string): string;
}

/** What is on screen. */
export interface Screen extends Moved {
  view: View;
  subject: Subject;
  dataset: Outline['dataset'];
  /** A squared-loss fit of the same data, in the subject's units. */
  rival: BiclusterResult | undefined;
  layering?: Layering | undefined;
}

/** A cut that lasts this long is worth explaining. A dragged slider's are not. */
const settlingMs = 250;

/** The explorer that the report and the web app share. */
export class Viewer {
  readonly element: HTMLElement;
  screen: Screen;
  /** For the clusters on screen, once they are known. */
  findings: Findings | null;
  readonly stability: StabilityCard;

  /** Known at once, since the drawing depends on it. */
  private flat: Flat;
  private plainAxes: PerAxis<PlainAxis>;
  /** What those were made for. */
  private drawing = '';
  /** The panel that the user last chose, which comes back with the fit. */
  private ownFit: View['figure']['fit'];
  /** The latest view to be asked for, and the move that it waits on. */
  private wanted: Pick<Screen, 'view' | 'dataset' | 'rival' | 'subject' | 'layering'>;
  private moving?: { key: string; abort: AbortController; done: Promise<void> } | undefined;
  private readonly lifetime = new AbortController();
  private readonly title = h('h1');
  private readonly facts = h('p.facts');
  private readonly warnings = h('div', { role: 'status' });
  private readonly stage: Stage;
  private readonly search;
  private readonly switches;
  private readonly cards;

  /** A normalised fit has two subjects, one in each set of units. The first is the default. */
  constructor(
    private readonly subjects: Subject[],
    private readonly setting: Setting,
  ) {
    const { signal } = this.lifetime;
    const [subject] = subjects;
    const { result, fitted, dataset, layering } = subject;
    this.wanted = { view: { at: {}, figure: {} }, subject, dataset, layering, rival: undefined };
    this.screen = { ...this.wanted, result, fitted };
    this.findings = setting.findings;
    this.flat = setting.findings.flat;
    // Only to stand in until it is first shown a view.
    this.plainAxes = axesOf(subject, { trees: false, rowTracks: 'none', columnTracks: 'none' });
    this.stage = new Stage(this.figure(this.axes()), signal);
    this.search = searchBox(this.stage);
    this.stability = new StabilityCard(result, setting.stabilities, setting.measure, () => this.refresh());
    const restyle = (figure: View['figure']) => {
      this.ownFit = figure.fit ?? this.ownFit;
      setting.ask({ figure }, false);
    };
    this.switches = switches(result, restyle);
    this.cards = {
      cuts: cutsCard(
        result,
        subject.move && { ...setting, to: (at, isSliding) => this.choose(at, isSliding) },
        signal,
      ),
      layers: layersCard(
        (highlightLayer) => restyle({ highlightLayer }),
        () => this.gallery(),
      ),
      members: membersCard(this.stage, setting.drill),
      profiles: { element: profilesCard(() => this.profiles()) },
      stability: this.stability,
      outliers: outliersCard(this.stage, (outliers) => restyle({ outliers })),
      methods: methodsCard(setting.methods),
    };
    const help = h('span', {}, 'Scroll to zoom, drag to pan, point for values');
    this.element = h(
      'div.viewer',
      {},
      h(
        'section.card.picture',
        { ariaLabel: 'Result' },
        h('header', {}, this.title, this.facts),
        this.warnings,
        h(
          'div.toolbar',
          {},
          this.search.element,
          this.switches.fit,
          subjects.length > 1 && this.switches.values,
          zoomButtons(this.stage),
        ),
        this.stage.element,
        h('footer', {}, this.stage.whereabouts, ...this.switches.ticks, help),
      ),
      h('div.aside', {}, ...Object.values(this.cards).map(({ element }) => element)),
    );
  }

  /**
   * A move that it needs takes the place of any that is under way, as from a dragged slider. `rivals` has a squared-loss fit
   * for each subject, to draw beside this one.
   */
  show(
    view: View,
    { dataset, layering }: Pick<Screen, 'dataset' | 'layering'> = this.screen,
    rivals: BiclusterResult[] = [],
  ): void {
    const at = Math.max(
      0,
      this.subjects.findIndex((each) => valuesIn(each) === view.figure.values),
    );
    const subject = this.subjects[at];
    // A first move can take seconds, and until then the fit is on screen.
    if (!this.drawing && Object.keys(view.at).length > 0)
      this.show({ ...view, at: {} }, { dataset, layering }, rivals);
    this.wanted = { view, subject, dataset, layering, rival: rivals.at(at) };
    const key = `${at} ${placeKey(view.at)}`;
    if (key === this.moving?.key) return;
    this.moving?.abort.abort();
    this.moving = undefined;
    if (subject === this.screen.subject && placeKey(view.at) === placeKey(this.screen.view.at))
      this.arrive(this.screen);
    else if (!subject.move || Object.keys(view.at).length === 0) this.arrive(subject);
    else {
      const abort = new AbortController();
      const done = subject.move(view.at, abort.signal).then(
        (moved) => abort.signal.aborted || this.arrive(moved),
        (error: Error) => abort.signal.aborted || this.fail(error),
      );
      this.moving = { key, abort, done: done.then() };
    }
  }

  /** Resolves once the screen shows the latest view. */
  async settled(): Promise<void> {
    while (this.moving) await this.moving.done;
  }

  addCard(element: HTMLElement): void {
    this.cards.methods.element.after(element);
  }

  dispose(): void {
    this.lifetime.abort();
    this.stability.cancel();
    this.moving?.abort.abort();
    this.moving = undefined;
  }

  private arrive({ result, fitted, groups }: Moved): void {
    const before = this.screen;
    const { view, subject, dataset } = this.wanted;
    this.moving = undefined;
    this.screen = { ...this.wanted, result, fitted, groups };
    if (clustersKey(result) !== clustersKey(before.result)) {
      this.findings = clustersKey(result) === clustersKey(subject.result) ? this.setting.findings : null;
      this.flat = this.findings?.flat ?? flatClusters(result, () => this.fittedValues);
      if (!this.findings) setTimeout(() => this.explain(result), settlingMs);
    }
    const drawing = JSON.stringify([
      { ...view.figure, fit: undefined, highlightLayer: undefined },
      clustersKey(result),
    ]);
    if (dataset !== before.dataset || drawing !== this.drawing)
      this.plainAxes = axesOf(this.screen, view.figure);
    this.drawing = drawing;
    const { lambda } = view.at;
    const cutAt =
      lambda === undefined || groups || this.setting.solves ? [] : [`cut at λ = ${formatNumber(lambda)}`];
    this.title.textContent = view.figure.title || 'Biclusters';
    this.facts.textContent = [...factsOf(result, subject.transform), ...cutAt].join(' · ');
    this.cards.cuts.arrive(
      view.at,
      perAxis((kind) => result.blocks[`${kind}s`]),
      groups,
    );
    this.refresh();
  }

  /** The view goes back to what is on screen. */
  private fail({ message }: Error): void {
    const { at, figure } = this.screen.view;
    this.moving = undefined;
    this.setting.ask({ at, figure: { fit: figure.fit, values: figure.values } }, true);
    fill(this.warnings, warningList([this.setting.speak(message)]));
  }

  private async explain(result: Clustering): Promise<void> {
    const isWanted = () =>
      clustersKey(result) === clustersKey(this.screen.result) && !this.lifetime.signal.aborted;
    const findings = isWanted() ? await this.setting.explain(this.screen.result).catch(() => null) : null;
    if (!findings || !isWanted()) return;
    this.findings = findings;
    this.refresh();
  }

  private axes(): PerAxis<Axis> {
    const { findings, screen } = this;
    // Until a cut has its own markers the fit's stand in, so that the panels hold still.
    const { markers } = findings ?? this.setting.findings;
    const { result, layering, view } = screen;
    const axes = withClusters(this.plainAxes, result, { markers, flat: this.flat }, view.figure);
    return withConfidence(withLayers(axes, layering, view.figure), findings);
  }

  private figure(axes: PerAxis<Axis>): Figure {
    const { subject, result, fitted, rival, view } = this.screen;
    const { fit = 'blocks', colorMap, colorRange, legendTitle, outliers } = view.figure;
    const panels: Panel[] = [
      {
        title: dataTitle(subject.transform) + (subject.isPooled ? ', averaged' : ''),
        cells: inDrawnOrder(subject.data, axes),
      },
      {
        title: rival ? 'Robust loss' : fitTitle(fit, result),
        cells: inDrawnOrder(fit === 'blocks' ? blockValues(result) : fitted, axes),
        isFit: true,
      },
    ];
    if (rival) {
      const cells = inDrawnOrder(fit === 'blocks' ? blockValues(rival) : { matrix: rival.fitted }, axes);
      panels.push({ title: 'Squared loss', cells, isRival: true });
    }
    return {
      axes,
      panels,
      scale: { ...withLimits(subject.scale, colorRange), colorMap },
      legendTitle,
      layersNote: describeLayerMarks(this.screen.layering, view.figure),
      outliers: outliers && this.findings ? outlierMarks(axes, this.findings, result) : undefined,
    };
  }

  private profiles() {
    const { subject, view } = this.screen;
    return {
      profiles: subject.profiles ?? profilesOf(this.screen, subject.data.matrix, view.figure),
      values: view.figure.legendTitle ?? dataTitle(subject.transform),
    };
  }

  private get fittedValues(): Matrix {
    return (this.subjects.find(({ transform }) => transform) ?? this.subjects[0]).data.matrix;
  }

  private gallery(): Gallery | undefined {
    const { layering, view } = this.screen;
    if (!layering) return undefined;
    const values = this.setting.tiles ?? tileValues(layering, this.fittedValues);
    return galleryOf({ ...this.screen, layering }, values, view.figure);
  }

  private refresh(): void {
    const { cards, findings, setting } = this;
    const { result, subject, view } = this.screen;
    this.stability.show(result);
    const stability = this.stability.value;
    const warnings = [
      ...result.warnings.map(setting.speak),
      ...(stability ? stabilityWarnings(result, stability) : []),
    ];
    fill(this.warnings, warningList(warnings));
    const axes = this.axes();
    this.stage.show(this.figure(axes));
    this.search.show(axes);
    const isCompressed = axisKinds.some((kind) => axes[kind].warp.factor > 1);
    this.switches.show({ ...view.figure, values: valuesIn(subject) }, isCompressed);
    const divisible = perAxis((kind) =>
      result.blocks[`${kind}s`] === subject.result.blocks[`${kind}s`] ? setting.divisible[kind] : undefined,
    );
    cards.layers.show(this.screen, view.figure.highlightLayer);
    cards.members.show({ axes, result, findings, stability, divisible });
    cards.profiles.element.hidden = !hasProfiles(result);
    cards.outliers.show(axes, findings, Boolean(view.figure.outliers));
    cards.methods.show(setting.caveat?.(view.at) ?? '');
    setting.onShow?.();
  }

  /** Turns to the panel that will change: a solve changes the convex fit, and a cut only the blocks. */
  private choose(at: CutOptions, isSliding: boolean): void {
    const { lambda, ...counts } = at;
    const isSolve =
      Object.keys(counts).length === 0 && (this.setting.solves || lambda === this.setting.solvedAt);
    const fit = Object.keys(at).length === 0 ? this.ownFit : isSolve ? 'fitted' : 'blocks';
    this.setting.ask({ at, figure: { fit } }, isSliding);
  }
}
