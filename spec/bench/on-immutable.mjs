// The classic programs whose time goes mostly to changing lists and records, in plain JavaScript on Immutable.js.
// They show how much of that time is the interpreter's.

import { List, OrderedMap, Range } from 'immutable'

export function sieve() {
  const n = 200_000
  let marks = Range(0, n + 1)
    .map((i) => i > 1)
    .toList()
  for (let p = 2; p * p <= n; p++) if (marks.get(p)) for (let at = p * p; at <= n; at += p) marks = marks.set(at, false)
  return marks.count((isPrime) => isPrime)
}

export function mergeSort() {
  function merge(a, b) {
    let [out, i, j] = [List(), 0, 0]
    while (i < a.size && j < b.size) out = out.push(a.get(i) <= b.get(j) ? a.get(i++) : b.get(j++))
    return out.concat(i < a.size ? a.slice(i) : b.slice(j))
  }
  const sort = (xs) => (xs.size < 2 ? xs : merge(sort(xs.slice(0, xs.size >> 1)), sort(xs.slice(xs.size >> 1))))
  return sort(
    Range(1, 30_001)
      .map((i) => (i * 7919) % 100_003)
      .toList(),
  ).get(15_000)
}

export function breadthFirst() {
  const n = 50_000
  const edges = Range(0, n)
    .map((i) => List([(i * 2) % n, (i * 7 + 1) % n, (i + 13) % n]))
    .toList()
  let [queue, depths] = [List([0]), edges.map(() => -1).set(0, 0)]
  for (let at = 0; at < queue.size; at++) {
    const node = queue.get(at)
    for (const next of edges.get(node))
      if (depths.get(next) < 0) [queue, depths] = [queue.push(next), depths.set(next, depths.get(node) + 1)]
  }
  return depths.reduce((sum, depth) => sum + depth)
}

export function bodies() {
  const dt = 0.001
  const axes = [
    ['x', 'vx'],
    ['y', 'vy'],
    ['z', 'vz'],
  ]
  function pulled(body, other) {
    const distances = axes.map(([axis]) => other.get(axis) - body.get(axis))
    const squared = distances.reduce((sum, d) => sum + d * d, 0) + 0.01
    const pull = (other.get('mass') * dt) / (squared * Math.sqrt(squared))
    return axes.reduce((next, [, speed], index) => next.set(speed, body.get(speed) + distances[index] * pull), body)
  }
  const moved = (body) =>
    axes.reduce((next, [axis, speed]) => next.set(axis, body.get(axis) + body.get(speed) * dt), body)
  let all = List([1, 2, 3, 4, 5]).map((i) =>
    OrderedMap({ x: i, y: (i * i) % 5, z: i % 2, vx: 0, vy: i / 10, vz: 0, mass: i }),
  )
  for (let step = 0; step < 10_000; step++) all = all.map((body, _, before) => moved(before.reduce(pulled, body)))
  return Math.floor(all.get(0).get('x') * 1000)
}
