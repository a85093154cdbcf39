// Classic programs that index and change lists and strings, each written plainly in both languages.

import { bodies, breadthFirst, mergeSort, sieve } from './on-immutable.mjs'

export const classics = [
  {
    name: 'a sieve up to 200,000',
    expected: 17_984,
    direct: { 'Immutable.js': () => sieve },
    gab: String.raw`
      n = 200000
      strike = (marks at by) => (at > n).if(marks, () => strike.(marks.put(at, false:), at + by, by))
      sieve = (marks p) => (p * p > n).if(marks, () => sieve.(marks.(p).if(() => strike.(marks, p * p, p), marks), p + 1))
      sieve.((0 -> n).map(i => i > 1), 2).count(is_prime => is_prime)`,
    lua: `
      local n, marks = 200000, {}
      for i = 1, n do marks[i] = i > 1 end
      local p = 2
      while p * p <= n do
        if marks[p] then for at = p * p, n, p do marks[at] = false end end
        p = p + 1
      end
      local count = 0
      for i = 1, n do if marks[i] then count = count + 1 end end
      return count`,
  },
  {
    name: 'the permutations of eight',
    expected: 40_320,
    gab: String.raw`
      permutations = xs => xs.is\empty.if(() => [[]], () =>
        xs.flat_map((x i) => permutations.(xs.slice(i) + xs.slice(i + 1, xs.len)).map(rest => rest.push(x))))
      permutations.((1 -> 8).collect).len`,
    lua: `
      local function permutations(xs)
        if #xs == 0 then return { {} } end
        local all = {}
        for i, x in ipairs(xs) do
          local others = table.move(xs, 1, #xs, 1, {})
          table.remove(others, i)
          for _, rest in ipairs(permutations(others)) do rest[#rest + 1] = x; all[#all + 1] = rest end
        end
        return all
      end
      return #permutations({ 1, 2, 3, 4, 5, 6, 7, 8 })`,
  },
  {
    name: 'merge sort of 30,000',
    expected: 50_006,
    direct: { 'Immutable.js': () => mergeSort },
    gab: String.raw`
      merge = (a b i j out) => (i == a.len).if(() => out + b.slice(j, b.len), () => (j == b.len).if(() => out + a.slice(i, a.len), () =>
        (a.(i) <= b.(j)).if(() => merge.(a, b, i + 1, j, out.push(a.(i))), () => merge.(a, b, i, j + 1, out.push(b.(j))))))
      sort = xs => (xs.len < 2).if(xs, () => do
        half = (xs.len / 2).floor
        merge.(sort.(xs.slice(half)), sort.(xs.slice(half, xs.len)), 0, 0, [])
      end)
      sort.((1 -> 30000).map(i => i * 7919 % 100003)).(15000)`,
    lua: `
      local function merge(a, b)
        local out, i, j = {}, 1, 1
        while i <= #a and j <= #b do
          if a[i] <= b[j] then out[#out + 1] = a[i]; i = i + 1 else out[#out + 1] = b[j]; j = j + 1 end
        end
        table.move(a, i, #a, #out + 1, out)
        return table.move(b, j, #b, #out + 1, out)
      end
      local function sort(xs)
        if #xs < 2 then return xs end
        local half = #xs // 2
        return merge(sort(table.move(xs, 1, half, 1, {})), sort(table.move(xs, half + 1, #xs, 1, {})))
      end
      local xs = {}
      for i = 1, 30000 do xs[i] = i * 7919 % 100003 end
      return sort(xs)[15001]`,
  },
  {
    name: 'edit distance of 5,000 pairs of words',
    expected: 42_516,
    gab: String.raw`
      distance = (a b) => a.reduce((0 -> b.len).collect, (above x i) =>
        b.reduce([i + 1], (row y j) => row.push((above.(j) + (x == y).if(0, 1)).min(above.(j + 1) + 1, row.last + 1)))).last
      (1 -> 5000).sum(n => distance.('kitten' + (n * 7919).to\s, 'sitting' + (n * 31).to\s))`,
    lua: `
      local function distance(a, b)
        local above = {}
        for j = 0, #b do above[j] = j end
        for i = 1, #a do
          local row, x = { [0] = i }, a:sub(i, i)
          for j = 1, #b do
            row[j] = math.min(above[j - 1] + (x == b:sub(j, j) and 0 or 1), above[j] + 1, row[j - 1] + 1)
          end
          above = row
        end
        return above[#b]
      end
      local sum = 0
      for n = 1, 5000 do sum = sum + distance('kitten' .. n * 7919, 'sitting' .. n * 31) end
      return sum`,
  },
  {
    name: 'a tokenizer on 200,000 characters',
    expected: 70_000,
    gab: String.raw`
      text = 'total = price * (1200 + rate) - 35 / n; '.repeat(5000)
      kind_of = c => ((c >= '0') & (c <= '9')).if(number:, () => ((c >= 'a') & (c <= 'z')).if(name:, () => (c == ' ').if(space:, mark:)))
      end_of = (kind i) => text.at(i).if(c => (kind_of.(c) == kind).if(() => end_of.(kind, i + 1), i), i)
      scan = (i tokens) => text.at(i).if(c => do
        kind = kind_of.(c)
        stop = (kind == mark:).if(i + 1, () => end_of.(kind, i + 1))
        scan.(stop, (kind == space:).if(tokens, () => tokens.push({ kind: kind, text: text.slice(i, stop) })))
      end, tokens)
      scan.(0, []).len`,
    lua: `
      local text = string.rep('total = price * (1200 + rate) - 35 / n; ', 5000)
      local function kind_of(c)
        if c >= '0' and c <= '9' then return 'number' elseif c >= 'a' and c <= 'z' then return 'name' end
        return c == ' ' and 'space' or 'mark'
      end
      local tokens, i = {}, 1
      while i <= #text do
        local kind, stop = kind_of(text:sub(i, i)), i + 1
        while kind ~= 'mark' and stop <= #text and kind_of(text:sub(stop, stop)) == kind do stop = stop + 1 end
        if kind ~= 'space' then tokens[#tokens + 1] = { kind = kind, text = text:sub(i, stop - 1) } end
        i = stop
      end
      return #tokens`,
  },
  {
    name: 'a grid automaton, 48 by 48, 40 steps',
    expected: 286,
    gab: String.raw`
      size = 48
      around = [[-1 -1] [-1 0] [-1 1] [0 -1] [0 1] [1 -1] [1 0] [1 1]]
      step = grid => grid.map((row y) => row.map((cell x) => do
        alive = around.sum(d => grid.((y + d.(0)).mod(size)).((x + d.(1)).mod(size)))
        ((alive == 3) | ((alive == 2) & (cell == 1))).if(1, 0)
      end))
      start = (1 -> size).map(y => (1 -> size).map(x => (x * x + (y * 7) + (x * y) % 5 < 2).if(1, 0)))
      (1 -> 40).reduce(start, grid => step.(grid)).sum(row => row.sum)`,
    lua: `
      local size, around = 48, { { -1, -1 }, { -1, 0 }, { -1, 1 }, { 0, -1 }, { 0, 1 }, { 1, -1 }, { 1, 0 }, { 1, 1 } }
      local function step(grid)
        local next = {}
        for y = 1, size do
          next[y] = {}
          for x = 1, size do
            local alive = 0
            for _, d in ipairs(around) do alive = alive + grid[(y - 1 + d[1]) % size + 1][(x - 1 + d[2]) % size + 1] end
            next[y][x] = (alive == 3 or (alive == 2 and grid[y][x] == 1)) and 1 or 0
          end
        end
        return next
      end
      local grid, sum = {}, 0
      for y = 1, size do
        grid[y] = {}
        for x = 1, size do grid[y][x] = (x * x + y * 7 + x * y) % 5 < 2 and 1 or 0 end
      end
      for _ = 1, 40 do grid = step(grid) end
      for y = 1, size do for x = 1, size do sum = sum + grid[y][x] end end
      return sum`,
  },
  {
    name: 'a tree-walking evaluator',
    expected: 1_497_429,
    gab: String.raw`
      evaluate = (node env) => node.op.cond({
        number: () => node.value
        name: () => env.(node.name)
        add: () => evaluate.(node.left, env) + evaluate.(node.right, env)
        times: () => evaluate.(node.left, env) * evaluate.(node.right, env) % 1009
      })
      leaf = n => n.even.if(() => { op: number:, value: n }, () => { op: name:, name: ['x' 'y'].(n % 3 % 2) })
      grow = (depth n) => (depth == 0).if(() => leaf.(n), () =>
        { op: [add: times:].(depth % 2), left: grow.(depth - 1, n * 2), right: grow.(depth - 1, n * 2 + 1) })
      tree = grow.(8, 1)
      (1 -> 1500).sum(i => evaluate.(tree, { 'x' i, 'y' i % 7 }))`,
    lua: `
      local function evaluate(node, env)
        local op = node.op
        if op == 'number' then return node.value
        elseif op == 'name' then return env[node.name]
        elseif op == 'add' then return evaluate(node.left, env) + evaluate(node.right, env)
        else return evaluate(node.left, env) * evaluate(node.right, env) % 1009 end
      end
      local function grow(depth, n)
        if depth > 0 then
          return { op = ({ 'add', 'times' })[depth % 2 + 1], left = grow(depth - 1, n * 2), right = grow(depth - 1, n * 2 + 1) }
        end
        return n % 2 == 0 and { op = 'number', value = n } or { op = 'name', name = ({ 'x', 'y' })[n % 3 % 2 + 1] }
      end
      local tree, sum = grow(8, 1), 0
      for i = 1, 1500 do sum = sum + evaluate(tree, { x = i, y = i % 7 }) end
      return sum`,
  },
  {
    name: 'breadth-first search of 50,000 nodes',
    expected: 534_709,
    direct: { 'Immutable.js': () => breadthFirst },
    gab: String.raw`
      n = 50000
      edges = (0 -> (n - 1)).map(i => [i * 2 % n, i * 7 + 1 % n, i + 13 % n])
      search = (queue at depths) => (at == queue.len).if(depths, () => do
        node = queue.(at)
        fresh = edges.(node).filter(next => depths.(next) < 0).unique
        search.(queue + fresh, at + 1, fresh.reduce(depths, (known next) => known.put(next, depths.(node) + 1)))
      end)
      search.([0], 0, edges.map(() => -1).put(0, 0)).sum`,
    lua: `
      local n, edges, depths = 50000, {}, {}
      for i = 0, n - 1 do edges[i] = { i * 2 % n, (i * 7 + 1) % n, (i + 13) % n }; depths[i] = -1 end
      local queue, at, sum = { 0 }, 1, 0
      depths[0] = 0
      while at <= #queue do
        local node = queue[at]
        for _, next in ipairs(edges[node]) do
          if depths[next] < 0 then depths[next] = depths[node] + 1; queue[#queue + 1] = next end
        end
        at = at + 1
      end
      for i = 0, n - 1 do sum = sum + depths[i] end
      return sum`,
  },
  {
    name: 'five bodies, 10,000 steps',
    expected: 8083,
    direct: { 'Immutable.js': () => bodies },
    gab: String.raw`
      dt = 0.001
      pulled = (body other) => do
        (dx dy dz) = (other.x - body.x, other.y - body.y, other.z - body.z)
        squared = (dx * dx) + (dy * dy) + (dz * dz) + 0.01
        pull = other.mass * dt / (squared * squared.sqrt)
        { x: body.x, y: body.y, z: body.z, vx: body.vx + (dx * pull), vy: body.vy + (dy * pull), vz: body.vz + (dz * pull), mass: body.mass }
      end
      moved = b => b.put(x: b.x + (b.vx * dt)).put(y: b.y + (b.vy * dt)).put(z: b.z + (b.vz * dt))
      step = bodies => bodies.map(body => moved.(bodies.reduce(body, pulled)))
      start = (1 -> 5).map(i => { x: i, y: i * i % 5, z: i % 2, vx: 0, vy: i / 10, vz: 0, mass: i })
      ((1 -> 10000).reduce(start, bodies => step.(bodies)).(0).x * 1000).floor`,
    lua: `
      local dt, bodies = 0.001, {}
      for i = 1, 5 do bodies[i] = { x = i, y = i * i % 5, z = i % 2, vx = 0, vy = i / 10, vz = 0, mass = i } end
      for _ = 1, 10000 do
        for _, body in ipairs(bodies) do
          for _, other in ipairs(bodies) do
            local dx, dy, dz = other.x - body.x, other.y - body.y, other.z - body.z
            local squared = dx * dx + dy * dy + dz * dz + 0.01
            local pull = other.mass * dt / (squared * math.sqrt(squared))
            body.vx, body.vy, body.vz = body.vx + dx * pull, body.vy + dy * pull, body.vz + dz * pull
          end
        end
        for _, b in ipairs(bodies) do b.x, b.y, b.z = b.x + b.vx * dt, b.y + b.vy * dt, b.z + b.vz * dt end
      end
      return math.floor(bodies[1].x * 1000)`,
  },
]
