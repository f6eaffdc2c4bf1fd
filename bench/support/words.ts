// Simulated documents. Words follow Zipf's law, and each topic uses some of them far more.
import { bisectRight, cumsum, range, rollup } from 'd3-array';
import { randomLogNormal } from 'd3-random';
import type { SparseMatrix } from '../../src/core';
import { seededRandom } from '../../src/core/math/random';

export interface Corpus {
  documents: number;
  words: number;
  /** Of a median document. */
  length: number;
  topics: number;
  seed?: number;
}

/** In each topic, one word in this many is this many times as likely. */
const OWN_WORDS = { every: 20, rise: 8 };

/** Documents are the rows, and document i has topic i modulo `topics`. */
export function drawWords({ documents, words, length, topics, seed = 0 }: Corpus) {
  const random = seededRandom(seed, 'words');
  const lengthOf = randomLogNormal.source(random)(Math.log(length), 0.4);
  const chances = range(topics).map((topic) =>
    cumsum(range(words), (word) => (word % OWN_WORDS.every === topic ? OWN_WORDS.rise : 1) / (word + 10)),
  );
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  for (let document = 0; document < documents; document++) {
    const own = chances[document % topics];
    const text = range(lengthOf()).map(() => bisectRight(own, random() * own[words - 1]));
    for (const [word, count] of rollup(text, ({ length }) => length, Number)) {
      rowIndices.push(document);
      columnIndices.push(word);
      values.push(count);
    }
  }
  const matrix = {
    rows: documents,
    columns: words,
    rowIndices,
    columnIndices,
    values,
    absent: 'zero' as const,
  };
  return {
    matrix: matrix satisfies SparseMatrix,
    topics: range(documents).map((document) => document % topics),
  };
}
