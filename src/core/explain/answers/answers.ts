// The answers about one clustering. They share most of their work, and each is made when it is first asked for.
import type { Assignment, Confidence, Markers, Outliers } from '../../base/answers';
import { type Axes, type AxisName, perAxis } from '../../base/axes';
import type { BiclusterResult, Matrix } from '../../base/types';
import { toList } from '../../math/dense';
import { inFull } from '../../math/stored';
import type { SampleFacts } from '../../normalize/extend';
import { Board } from './board';
import { Judge } from './judge';
import { markersOf } from './marking';
import { fenceAmong, Misfits } from './misfits';
import { outlyingCells } from './outlying';
import { place } from './placing';
import { RatingsAnswers } from './ratings';
import { byRedrawing } from './redraw';

export type Answers = Pick<BoardAnswers, 'confidence' | 'markers' | 'outliers' | 'assign'>;

export const answersAbout = (result: Omit<BiclusterResult, 'fitted'>, matrix: Matrix): Answers =>
  result.normalization?.kind === 'ratings'
    ? new RatingsAnswers(result, matrix)
    : new BoardAnswers(result, matrix);

class BoardAnswers {
  private readonly board: Board;
  private readonly judges: Partial<Axes<Judge>> = {};

  constructor(result: Omit<BiclusterResult, 'fitted'>, matrix: Matrix) {
    this.board = new Board(result, matrix);
  }

  confidence(seed = 0): Confidence {
    const { board } = this;
    const redrawn = byRedrawing(board, seed);
    return perAxis((axis) => {
      const side = board.sides[axis];
      if (side.count === 1 || !board.isClustered(axis)) return new Array<number>(side.labels.length).fill(1);
      const chances = redrawn ? redrawn[axis].map((share) => Math.min(1, share)) : this.ownChances(axis);
      // They were placed by a rule, and not by their likeness.
      for (const item of board.result.barelySeen?.[axis] ?? []) chances[item] = 1;
      return toList(chances);
    });
  }

  markers(count = 100): Markers {
    return perAxis((axis) => markersOf(this.board, axis, count));
  }

  outliers(count = 1000): Outliers {
    const misfits = perAxis((axis) => {
      if (!this.board.isClustered(axis)) return [];
      const found: Outliers['rows'] = [];
      new Misfits(this.board, axis, this.judge(axis)).own.forEach((size, item) => {
        if (size > fenceAmong(this.board.matrix[axis])) found.push({ item, size });
      });
      return found.sort((a, b) => b.size - a.size);
    });
    return { ...outlyingCells(this.board, count), ...misfits };
  }

  assign(axis: AxisName, items: Matrix, facts: SampleFacts): Assignment {
    return place(this.board, this.judge(axis), axis, inFull(items), facts);
  }

  private ownChances(axis: AxisName): Float64Array {
    const [side, judge] = [this.board.sides[axis], this.judge(axis)];
    const { own, places } = judge.centers;
    return judge.precisions(side, own).map((precision, item) => {
      const at = places[side.labels[item]];
      return at < 0 ? 0 : judge.chance(own, item, precision, at);
    });
  }

  private judge(axis: AxisName): Judge {
    this.judges[axis] ??= new Judge(this.board, axis);
    return this.judges[axis];
  }
}
