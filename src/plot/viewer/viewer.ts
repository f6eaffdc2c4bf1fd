import type { BiclusterResult, CutOptions, Stability } from '../../core/shared';
import { stabilityWarnings } from '../../io/describe-stability';
import type { Divisible } from '../../io/describe-structure';
import type { Findings } from '../../io/findings';
import { type Flat, flatClusters } from '../../io/flat';
import { count } from '../../io/phrases';
import { barelySeenOf } from '../figure/arrangement';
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
  dataTitle,
  type Figure,
  factsOf,
  fitTitle,
  type Panel,
  panelTitles,
} from '../figure/figure';
import { outlierMarks, withClusters, withConfidence } from '../figure/highlights';
import type { Values } from '../figure/values';
import { formatNumber } from '../format';
import type { ReportOptions } from '../options';
import { cutsCard } from './cuts';
import { button, fill, h, segments, warningList } from './dom';
import { membersCard } from './members';
import { methodsCard } from './methods';
import { outliersCard } from './outliers';
import { searchBox } from './search';
import { type Measure, StabilityCard } from './stability';
import { Stage, zoomStep } from './stage';
import type { Moved, Subject } from './subject';

/** What a viewer is given beside its subjects. */
export interface Setting {
  title: string;
  style: ReportOptions;
  /** For the fit's own clusters. */
  findings: Findings;
  divisible: PerAxis<Divisible | undefined>;
  /** Whether the subjects move to a λ by solving there. Otherwise they cut their trees. */
  solves: boolean;
  /** Works them out for a cut. Null where the exact values are not at hand. */
  explain: ((options: CutOptions) => Promise<Findings>) | null;
  /** Of the fit's own clusters, if it was measured. */
  stability?: Stability | undefined;
  measure?: Measure | undefined;
  /** The methods paragraph of the fit, or how to write that of the clusters on screen. */
  methods: string | (() => string);
  /** Puts a warning into the user's words. */
  speak(warning: string): string;
}

/** A cut that lasts this long is worth explaining. A dragged slider's are not. */
const settlingMs = 250;

/** The explorer that the report and the web app share. */
export class Viewer {
  readonly element: HTMLElement;
  /** What is on screen: the fit itself, or the latest move. */
  private moved: Moved;
  /** What was asked for to get it. Empty for the fit itself. */
  cutOptions: CutOptions = {};
  fit: 'blocks' | 'fitted' = 'blocks';
  /** The panel that the user last chose, which comes back with the fit. */
  private ownFit = this.fit;
  values: Values;
  /** For the clusters on screen, once they are known. */
  findings: Findings | null;
  style: ReportOptions;

  /** Known at once, even for a cut whose findings never come, since the drawing depends on it. */
  private flat: Flat;
  private subject: Subject;
  private dataset: Outline['dataset'];
  /** As no cut changes them, and as they are shown. */
  private plainAxes: PerAxis<PlainAxis>;
  private axes: PerAxis<Axis>;
  private rivals: BiclusterResult[] = [];
  /** The latest request, which may still be under way. */
  private request = { options: this.cutOptions, wanted: new AbortController() };
  private readonly lifetime = new AbortController();
  private readonly facts = h('p.facts');
  private readonly warnings = h('div', { role: 'status' });
  private readonly scaleTick: HTMLElement;
  private readonly stage: Stage;
  private readonly search;
  readonly stability: StabilityCard;
  private readonly cards;
  private readonly fitChoice;

  /** A normalised fit has two subjects, one in each set of units. The first is shown. */
  constructor(
    private readonly subjects: Subject[],
    private readonly setting: Setting,
  ) {
    const { signal } = this.lifetime;
    const [subject] = subjects;
    this.subject = subject;
    this.values = valuesIn(subject);
    this.moved = subject;
    this.dataset = subject.dataset;
    this.findings = setting.findings;
    this.flat = setting.findings.flat;
    this.style = setting.style;
    this.scaleTick = this.tick('toScale', 'Draw to scale');
    this.plainAxes = axesOf(subject, this.style);
    this.axes = this.currentAxes();
    this.stage = new Stage(this.figure(), signal);
    this.search = searchBox(this.stage);
    const { methods } = setting;
    this.stability = new StabilityCard(subject.result, setting.stability, setting.measure, () =>
      this.refresh(),
    );
    this.cards = {
      cuts: cutsCard(
        subject.result,
        subject.move && { solves: setting.solves, to: (options) => this.choose(options) },
        signal,
      ),
      members: membersCard(this.stage),
      stability: this.stability,
      outliers: outliersCard(this.stage, (outliers) => {
        this.style = { ...this.style, outliers };
        this.refresh();
      }),
      methods: methodsCard(typeof methods === 'string' ? () => methods : methods),
    };
    this.fitChoice = segments(
      'Beside the data',
      { blocks: panelTitles.blocks, fitted: panelTitles.fitted },
      this.fit,
      (fit) => {
        this.fit = this.ownFit = fit;
        this.stage.show(this.figure());
      },
    );
    const valuesChoice = segments(
      'Values',
      { normalized: 'Normalised', original: 'Original' },
      this.values,
      (values) => {
        this.values = values;
        this.update(this.request.options);
      },
    );
    const help = h('span', {}, 'Scroll to zoom, drag to pan, point for values');
    this.element = h(
      'div.viewer',
      {},
      h(
        'section.card.picture',
        { ariaLabel: 'Result' },
        h('header', {}, h('h1', {}, setting.title), this.facts),
        this.warnings,
        h(
          'div.toolbar',
          {},
          this.search.element,
          this.fitChoice.element,
          subjects.length > 1 && valuesChoice.element,
          zoomButtons(this.stage),
        ),
        this.stage.element,
        h('footer', {}, this.stage.whereabouts, this.barelySeenTick(), this.scaleTick, help),
      ),
      h('div.aside', {}, ...Object.values(this.cards).map(({ element }) => element)),
    );
    this.show(subject, this.cutOptions);
  }

  /**
   * Draws a squared-loss fit of the same data beside this one, in this one's order. Give it in each subject's
   * units, or give none.
   */
  compareWith(rivals: BiclusterResult[]): void {
    this.rivals = rivals;
    this.stage.show(this.figure());
  }

  /** Draws the same clusters in another style, or with other annotations. */
  restyle(style: ReportOptions, dataset = this.dataset): void {
    [this.style, this.dataset] = [style, dataset];
    this.plainAxes = axesOf({ dataset, result: this.subject.result }, style);
    this.refresh();
  }

  /** What is on screen, without its matrices. */
  get outline(): Outline {
    return { dataset: this.dataset, result: this.moved.result };
  }

  addCard(element: HTMLElement): void {
    this.cards.methods.element.after(element);
  }

  dispose(): void {
    this.lifetime.abort();
    this.stability.cancel();
    this.request.wanted.abort();
  }

  private barelySeenTick(): HTMLElement | null {
    const faint = axisKinds.flatMap((kind) => {
      const { length } = barelySeenOf(this.subject.result, kind);
      return length > 0 ? count(length, `barely seen ${kind}`) : [];
    });
    return faint.length > 0 ? this.tick('barelySeen', `Draw ${faint.join(' and ')}`) : null;
  }

  private tick(option: 'barelySeen' | 'toScale', text: string): HTMLElement {
    const tick = h('input', {
      type: 'checkbox',
      checked: Boolean(this.style[option]),
      onchange: () => this.restyle({ ...this.style, [option]: tick.checked }),
    });
    return h('label.tick', {}, tick, text);
  }

  private currentAxes(): PerAxis<Axis> {
    const { findings } = this;
    // Until a cut has its own markers the fit's stand in, so that the panels hold still.
    const axes = withClusters(
      this.plainAxes,
      this.moved.result,
      { markers: (findings ?? this.setting.findings).markers, flat: this.flat },
      this.style,
    );
    return findings || this.setting.explain ? withConfidence(axes, findings) : axes;
  }

  private figure(): Figure {
    const { subject, fit, axes, findings } = this;
    const { result, fitted } = this.moved;
    const rival = this.rivals.at(this.subjects.indexOf(subject));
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
    const { colorMap, colorRange, legendTitle, outliers } = this.style;
    return {
      axes,
      panels,
      // A range is in the units that the viewer opened on.
      scale: {
        ...withLimits(subject.scale, subject === this.subjects[0] ? colorRange : undefined),
        colorMap,
      },
      legendTitle,
      outliers: outliers && findings ? outlierMarks(axes, findings, result) : undefined,
    };
  }

  private show(moved: Moved, cutOptions: CutOptions): void {
    const { result: clustering } = moved;
    if (cutOptions !== this.cutOptions) {
      const isOwn = axisKinds.every(
        (kind) => clustering.blocks[`${kind}s`] === this.subject.result.blocks[`${kind}s`],
      );
      this.findings = isOwn ? this.setting.findings : null;
      const fittedValues = this.subjects.find(({ transform }) => transform) ?? this.subject;
      this.flat = this.findings?.flat ?? flatClusters(clustering, () => fittedValues.data.matrix);
      this.cutOptions = cutOptions;
      if (!this.findings) setTimeout(() => this.explain(cutOptions), settlingMs);
    }
    this.moved = moved;
    const { lambda } = cutOptions;
    const cutAt = lambda === undefined || this.setting.solves ? [] : [`cut at λ = ${formatNumber(lambda)}`];
    this.facts.textContent = [...factsOf(clustering, this.subject.transform), ...cutAt].join(' · ');
    this.cards.cuts.arrive(
      cutOptions,
      perAxis((kind) => clustering.blocks[`${kind}s`]),
      moved.groups,
    );
    this.refresh();
  }

  private async explain(options: CutOptions): Promise<void> {
    const isWanted = () => options === this.cutOptions && !this.lifetime.signal.aborted;
    const findings = isWanted() ? await this.setting.explain?.(options).catch(() => null) : null;
    if (!findings || !isWanted()) return;
    this.findings = findings;
    this.refresh();
  }

  private refresh(): void {
    const { style, cards, findings, setting } = this;
    const { result } = this.moved;
    this.stability.show(result);
    const stability = this.stability.value;
    const warnings = [
      ...result.warnings.map(setting.speak),
      ...(stability ? stabilityWarnings(result, stability) : []),
    ];
    fill(this.warnings, warningList(warnings));
    const isOfOthers = typeof setting.methods === 'string' && Object.keys(this.cutOptions).length > 0;
    cards.methods.show(isOfOthers ? 'This describes the fit, and not the cut on screen.' : '');
    this.axes = this.currentAxes();
    this.stage.show(this.figure());
    this.search.show(this.axes);
    this.scaleTick.hidden = !style.toScale && axisKinds.every((kind) => this.axes[kind].warp.factor === 1);
    const divisible = perAxis((kind) =>
      result.blocks[`${kind}s`] === this.subject.result.blocks[`${kind}s`]
        ? setting.divisible[kind]
        : undefined,
    );
    cards.members.show({ axes: this.axes, result, findings, stability, divisible });
    const absence = setting.explain ? 'Working them out…' : 'For a cut of so large a matrix, use rcbc plot';
    cards.outliers.show(this.axes, findings, Boolean(style.outliers), absence);
  }

  /** Turns to the panel that will change: a solve changes the convex fit, and a cut only the blocks. */
  private choose(options: CutOptions): void {
    const { lambda, ...counts } = options;
    if (Object.keys(counts).length > 0) this.fit = 'blocks';
    else if (lambda !== undefined) this.fit = this.setting.solves ? 'fitted' : 'blocks';
    else this.fit = this.ownFit;
    this.fitChoice.choose(this.fit);
    this.update(options);
  }

  /** A request takes the place of any that is under way, as from a dragged slider. */
  private async update(options: CutOptions): Promise<void> {
    this.request.wanted.abort();
    this.request = { options, wanted: new AbortController() };
    const { signal } = this.request.wanted;
    const subject = this.subjects.find((each) => valuesIn(each) === this.values) ?? this.subject;
    try {
      const moved =
        subject.move && Object.keys(options).length > 0 ? await subject.move(options, signal) : subject;
      if (signal.aborted) return;
      this.subject = subject;
      this.show(moved, options);
    } catch (error) {
      if (signal.aborted) return;
      // The controls go back to what is on screen.
      this.request.options = this.cutOptions;
      this.show(this.moved, this.cutOptions);
      fill(this.warnings, warningList([this.setting.speak((error as Error).message)]));
    }
  }
}

const valuesIn = ({ transform }: Subject): Values => (transform ? 'normalized' : 'original');

function zoomButtons(stage: Stage): HTMLElement {
  const zoom = (text: string, name: string, factor: number) =>
    button(text, () => stage.move((viewport) => viewport.zoom(factor)), { ariaLabel: name, title: name });
  return h(
    'div.buttons',
    {},
    zoom('−', 'Zoom out', 1 / zoomStep),
    zoom('+', 'Zoom in', zoomStep),
    button('Show all', () => stage.move((viewport) => viewport.reset())),
  );
}
