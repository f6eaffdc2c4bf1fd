import type { BiclusterResult, CutOptions } from '../../core/shared';
import { type Axis, axesOf, clustersOf, type PerAxis, perAxis } from '../figure/axis';
import {
  blockCells,
  dataTitle,
  type Figure,
  factsOf,
  inDrawnOrder,
  type Panel,
  panelTitles,
} from '../figure/figure';
import type { Values } from '../figure/values';
import { formatNumber } from '../format';
import { cutsCard } from './cuts';
import { button, fill, h, segments, warningList } from './dom';
import { membersCard } from './members';
import { searchBox } from './search';
import { Stage, zoomStep } from './stage';
import type { Clustering, Subject } from './subject';

/** The explorer that the report and the web app share. */
export class Viewer {
  readonly element: HTMLElement;
  /** The clusters on screen: the fit's own, or the latest cut. */
  private clustering: Clustering;
  /** The cut that made them. Empty for the fit's own. */
  cutOptions: CutOptions = {};
  fit: 'blocks' | 'fitted' = 'blocks';
  values: Values;

  private subject: Subject;
  private axes: PerAxis<Axis>;
  private rivals: BiclusterResult[] = [];
  private waitingCut: CutOptions | null = null;
  private isCutting = false;
  private readonly lifetime = new AbortController();
  private readonly facts = h('p.facts');
  private readonly warnings = h('div', { role: 'status' });
  private readonly stage: Stage;
  private readonly cards;
  private readonly fitChoice;

  /** A normalised fit has two subjects, one in each set of units. The first is shown. */
  constructor(
    private readonly subjects: Subject[],
    title: string,
  ) {
    const { signal } = this.lifetime;
    const [subject] = subjects;
    this.subject = subject;
    this.values = valuesIn(subject);
    this.clustering = subject.result;
    this.axes = axesOf(subject);
    this.stage = new Stage(this.figure(), signal);
    this.cards = [
      cutsCard(subject.result, subject.recut && ((options) => this.cut(options)), signal),
      membersCard(this.stage),
    ];
    this.fitChoice = segments(
      'Beside the data',
      { blocks: panelTitles.blocks, fitted: panelTitles.fitted },
      this.fit,
      (fit) => {
        this.fit = fit;
        this.stage.show(this.figure());
      },
    );
    const valuesChoice = segments(
      'Values',
      { normalized: 'Normalised', original: 'Original' },
      this.values,
      (values) => {
        this.values = values;
        this.update(this.cutOptions);
      },
    );
    const help = h('span', {}, 'Scroll to zoom, drag to pan, point for values');
    this.element = h(
      'div.viewer',
      {},
      h(
        'section.card.picture',
        { ariaLabel: 'Result' },
        h('header', {}, h('h1', {}, title), this.facts),
        this.warnings,
        h(
          'div.toolbar',
          {},
          searchBox(() => this.axes, this.stage),
          this.fitChoice.element,
          subjects.length > 1 && valuesChoice.element,
          zoomButtons(this.stage),
        ),
        this.stage.element,
        h('footer', {}, this.stage.whereabouts, help),
      ),
      h('div.aside', {}, ...this.cards.map(({ element }) => element)),
    );
    this.show(subject.result, {});
  }

  /**
   * Draws a squared-loss fit of the same data beside this one, in this one's order. Give it in each subject's
   * units, or give none.
   */
  compareWith(rivals: BiclusterResult[]): void {
    this.rivals = rivals;
    this.stage.show(this.figure());
  }

  dispose(): void {
    this.lifetime.abort();
  }

  private figure(): Figure {
    const { subject, fit, clustering } = this;
    const rival = this.rivals.at(this.subjects.indexOf(subject));
    const panels: Panel[] = [
      { title: dataTitle(subject.transform) + (subject.isPooled ? ', averaged' : ''), cells: subject.data },
      {
        title: rival ? 'Robust loss' : panelTitles[fit],
        cells: fit === 'blocks' ? blockCells(clustering) : subject.fitted,
      },
    ];
    if (rival) {
      const cells = fit === 'blocks' ? blockCells(rival, clustering) : inDrawnOrder(rival.fitted, clustering);
      panels.push({ title: 'Squared loss', cells, isRival: true });
    }
    return { axes: this.axes, panels, scale: subject.scale };
  }

  private show(clustering: Clustering, cutOptions: CutOptions): void {
    this.clustering = clustering;
    this.cutOptions = cutOptions;
    this.axes = perAxis((kind) => ({ ...this.axes[kind], clusters: clustersOf(clustering, kind) }));
    const cutAt = cutOptions.lambda === undefined ? [] : [`cut at λ = ${formatNumber(cutOptions.lambda)}`];
    this.facts.textContent = [...factsOf(this.axes, clustering, this.subject.transform), ...cutAt].join(
      ' · ',
    );
    fill(this.warnings, warningList(clustering.warnings));
    this.stage.show(this.figure());
    for (const card of this.cards) card.show(this.axes);
  }

  private cut(options: CutOptions): void {
    // The convex fit stays as it is under a cut, so show the blocks, which do change.
    this.fit = 'blocks';
    this.fitChoice.choose(this.fit);
    this.update(options);
  }

  /** Cuts one at a time. Of the requests that come in meanwhile, as from a dragged slider, only the last is kept. */
  private async update(options: CutOptions): Promise<void> {
    this.waitingCut = options;
    if (this.isCutting) return;
    this.isCutting = true;
    while (this.waitingCut) {
      const next: CutOptions = this.waitingCut;
      this.waitingCut = null;
      const subject = this.subjects.find((each) => valuesIn(each) === this.values) ?? this.subject;
      try {
        const clustering =
          subject.recut && Object.keys(next).length > 0 ? await subject.recut(next) : subject.result;
        this.subject = subject;
        this.show(clustering, next);
      } catch (error) {
        fill(this.warnings, warningList([(error as Error).message]));
      }
    }
    this.isCutting = false;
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
