// Ratings with planted tastes, as the lines of a long table.
import { randomLcg, randomNormal } from 'd3-random';

const TASTES = [
  [1, -1],
  [-1, 1],
];

/** What a user would give a film, before noise and rounding. */
export const trueRating = (user, film) => 3 + TASTES[user % 2][film % 2] + 0.3 * Math.sin(user);

/** Each is [user, film, stars]. The earlier users and films have more. */
export function ratings(users, films, entries) {
  const draw = randomLcg(0.25);
  const noise = randomNormal.source(draw)(0, 0.4);
  const found = new Map();
  while (found.size < entries) {
    const [user, film] = [users, films].map((items) => Math.floor(items * draw() ** 1.5));
    const stars = Math.max(1, Math.min(5, Math.round(trueRating(user, film) + noise())));
    found.set(`${user} ${film}`, [user, film, stars]);
  }
  return [...found.values()];
}

export const longTable = (lines) =>
  `user,film,rating\n${lines.map(([user, film, stars]) => `u${user},f${film},${stars}\n`).join('')}`;

/** The same in the corner of a Matrix Market file of any size. */
export const matrixMarket = (lines, rows, columns) =>
  `%%MatrixMarket matrix coordinate real general\n${rows} ${columns} ${lines.length}\n` +
  lines.map(([user, film, stars]) => `${user + 1} ${film + 1} ${stars}\n`).join('');
