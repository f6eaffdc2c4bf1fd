import { isRepeatable, savedName } from '../io/saved/format';
import { button, card, fill, h } from '../plot/viewer/dom';
import { clustersKey } from '../plot/viewer/view';
import type { Input } from './input';
import { archiveName, type OutputName, outputNames } from './output-names';
import { type Notice, Session } from './session';
import { ShownFit } from './shown-fit';
import type { State } from './state';
import { assignPanel } from './ui/assign-panel';
import { betweenClicks } from './ui/between-clicks';
import { dataCard } from './ui/data-card';
import { downloadCard } from './ui/download-card';
import { figurePanel } from './ui/figure-panel';
import { fitCard } from './ui/fit-card';
import { previewCard } from './ui/preview';
import { datasetOf, type Fit, isWaiting } from './work';

function describeUnfitted(state?: State): string {
  if (state?.problem) return 'Stopped by an error.';
  return state && isWaiting(state.work)
    ? 'This fit will take long, so it starts only when you press Fit.'
    : '';
}

/** Draws the session's state, and passes on what the user asks for. It keeps no choice of its own. */
export class Workspace {
  readonly session: Session = new Session(
    betweenClicks(() => this.render()),
    () => this.showRun(),
  );
  private readonly notice = h('div');
  private readonly canvas = h('div.canvas');
  private readonly undo = button('Undo', () => this.session.undo());
  private readonly redo = button('Redo', () => this.session.redo());
  readonly steps = h('div.buttons', { hidden: true }, this.undo, this.redo);

  private readonly dataCard = dataCard({
    open: (input) => this.session.open(input),
    revise: (change) =>
      this.session.revise(change.sheets ? change : { ...change, options: this.fitCard.options() }),
    goTo: (state) => this.session.goTo(state),
  });
  private readonly fitCard: ReturnType<typeof fitCard> = fitCard({
    fit: (options) => this.session.fit(options),
    cancel: () => this.session.runner.cancel(),
    compare: (compare) => this.session.change({ compare }),
    findLayers: (layers) => this.session.change({ layers }),
  });
  private readonly figure = figurePanel({
    restyle: (figure) =>
      this.session.state && this.session.change({ view: { ...this.session.state.view, figure } }),
    draw: () => this.output('heatmap.svg'),
  });
  private readonly downloads = downloadCard((name) => this.output(name));
  private readonly assigning = assignPanel({
    choose: (placed) => this.session.change({ placed }),
    place: (files) => this.latest().place(files),
    rawNames: this.downloads.rawNames,
  });
  /** What can be done with the fit on screen. */
  private readonly shownCards = h(
    'div.shown-cards',
    {},
    card('Use', h('div.options', {}, this.figure.element, this.assigning.element)),
    this.downloads.element,
  );
  readonly element = h(
    'section.workspace',
    { hidden: true, tabIndex: -1 },
    this.notice,
    h('div.sidebar', {}, this.dataCard.element, this.fitCard.element, this.shownCards),
    this.canvas,
  );

  private shown: ShownFit | undefined;
  /** What was last drawn or worked out, so that it is not again. */
  private readonly drawn = new Map<string, unknown[]>();
  private readonly downloaded = new WeakSet<Fit>();

  /** Whether leaving the page would lose the latest fit, which is in no file. */
  get hasUnsavedFit(): boolean {
    const { fit } = this.session.history.lastFitted?.work ?? {};
    return fit !== undefined && !fit.opened && !this.downloaded.has(fit);
  }

  /** Files dropped on the place for them are for that. Others are sorted by their content. */
  drop(input: Input, files: File[], target: Node): void {
    if (files.length > 0 && this.dataCard.annotations.contains(target)) this.session.addSheets(files);
    else if (files.length > 0 && this.assigning.element.contains(target))
      this.session.change({ placed: files });
    else this.session.take(input);
  }

  /** The fit on screen, brought up to a change that the click itself made, as by leaving a field. */
  private latest(): ShownFit {
    this.render();
    return this.shown as ShownFit;
  }

  private async output(name: OutputName): Promise<Blob> {
    const shown = this.latest();
    const file = await shown.output(name, this.downloads.rawNames());
    if (name === savedName || name === archiveName) this.downloaded.add(shown.fit);
    return file;
  }

  private hasChanged(part: string, ...sources: unknown[]): boolean {
    const before = this.drawn.get(part);
    this.drawn.set(part, sources);
    return !before || sources.some((source, at) => source !== before[at]);
  }

  private render(): void {
    const { state, work, draft, history, notice } = this.session;
    if (!work) return;
    this.undo.disabled = !history.canUndo && !(draft && state?.work.fit);
    this.redo.disabled = !history.canRedo;
    const problem = draft ? undefined : state?.problem;
    if (this.hasChanged('notice', notice, problem))
      this.showNotice(notice ?? (problem ? { text: problem, isProblem: true } : undefined));
    this.dataCard.show(work, { whole: draft ? undefined : state?.whole, hasFailed: Boolean(problem) });
    this.fitCard.show(work, state);
    this.showFit(state);
    if (!this.shown && this.hasChanged('preview', work.prepared, state)) {
      const dataset = datasetOf(work);
      fill(this.canvas, dataset && previewCard(dataset));
    }
    this.showRun();
  }

  private showNotice(notice?: Notice): void {
    const { text, isProblem, offer } = notice ?? {};
    fill(
      this.notice,
      text &&
        h(
          isProblem ? 'p.notice.problem' : 'p.notice',
          { role: isProblem ? 'alert' : 'status' },
          text,
          ' ',
          offer && button(...offer),
          notice === this.session.notice && button('Dismiss', () => this.session.dismiss()),
        ),
    );
    if (text) this.notice.scrollIntoView({ block: 'nearest' });
  }

  private showFit(state?: State): void {
    const fit = state?.work.fit;
    if (fit !== this.shown?.fit) {
      this.shown?.dispose();
      this.drawn.delete('preview');
      this.shown =
        fit &&
        new ShownFit(fit, {
          ask: (change, isSliding) => this.session.changeView(change, isSliding ? 'slider' : undefined),
          drill: this.session.drill,
          onShow: () => this.showAnswers(),
        });
      fill(this.canvas, this.shown?.viewer.element);
    }
    this.shownCards.hidden = !this.shown;
    if (!state || !this.shown) return;
    this.figure.show(state.view.figure, state.work.recipe.input);
    this.shown.show(state);
  }

  /** All beside the viewer that depends on what it shows. */
  private showAnswers(): void {
    const { shown } = this;
    const { state } = this.session;
    if (!shown || state?.work.fit !== shown.fit) return;
    const { result, dataset, view, layering } = shown.viewer.screen;
    const clusters = [shown, dataset, clustersKey(result)];
    if (this.hasChanged('downloads', ...clusters, layering))
      this.downloads.offer(outputNames(shown.reported, isRepeatable(shown.reported)));
    if (this.hasChanged('placed', ...clusters, state.placed))
      this.assigning.show(state.placed, (files) => shown.place(files));
    if (this.hasChanged('figure', ...clusters, view.figure))
      this.figure.warn(shown.warnings, shown.crowdedOut());
    this.showRun();
  }

  private showRun(): void {
    const { runner, wasCancelled, state } = this.session;
    if (runner.busy) this.fitCard.showBusy(runner.busy);
    else {
      const { run = describeUnfitted(state), comparison = '' } = this.shown?.captions ?? {};
      this.fitCard.showIdle(`${wasCancelled ? 'Cancelled. ' : ''}${run}`.trim(), comparison);
    }
  }
}
