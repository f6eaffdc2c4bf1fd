// What the shaders' text must keep to for compilers that no test here can run.
import { expect, test } from 'vitest';
import { kernels, sources } from '../../src/generated/shaders';

/** The text between the braces that open at or after `from`. */
function bodyAt(code, from) {
  const start = code.indexOf('{', from);
  let [end, depth] = [start + 1, 1];
  for (; depth > 0; end++) depth += { '{': 1, '}': -1 }[code[end]] ?? 0;
  return code.slice(start, end);
}

/** The loops over the two axes in which a barrier is reached. */
function barriersInAxisLoops(code) {
  const bodies = new Map(
    Array.from(code.matchAll(/fn (\w+)/g), (match) => [match[1], bodyAt(code, match.index)]),
  );
  const waits = (body) =>
    Array.from(body.matchAll(/(\w+)\(/g)).some(
      ([, name]) => /Barrier|UniformLoad/.test(name) || (bodies.has(name) && waits(bodies.get(name))),
    );
  return Array.from(code.matchAll(/for ?\(var axis\b/g), ({ index }) => bodyAt(code, index)).filter(waits);
}

// FXC takes a bound that is read by the loop's index for varying, and refuses the barrier (X3663).
test('no kernel has a barrier inside a loop over the axes', () => {
  const refused = 'fn wait(){workgroupBarrier();} fn main(){for(var axis = 0u;axis < 2;axis++){wait();}}';
  expect(barriersInAxisLoops(refused)).toHaveLength(1);
  for (const [name, { parts }] of Object.entries(kernels))
    expect(barriersInAxisLoops(parts.map((part) => sources[part]).join('')), name).toEqual([]);
});
