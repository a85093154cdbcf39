// Whole programs of ordinary kinds, each as its language's users would write it. Their answers must agree.

export const programs = [
  {
    name: 'eight queens, ten times',
    expected: 920,
    gab: `
      is_safe = (queens column) => queens.every((other row) => (other == column).! & ((other - column).abs == (queens.len - row)).!)
      solve = queens => (queens.len == 8).then(() => 1).else(() =>
        (0 -> 7).reduce(0, (count column) => is_safe.(queens, column).then(() => count + solve.(queens.push(column))).else(() => count)))
      (1 -> 10).reduce(0, total => total + solve.([]))`,
    lua: `
      local function is_safe(queens, column)
        for row, other in ipairs(queens) do
          if other == column or math.abs(other - column) == #queens + 1 - row then return false end
        end
        return true
      end
      local function solve(queens)
        if #queens == 8 then return 1 end
        local count = 0
        for column = 0, 7 do
          if is_safe(queens, column) then
            table.insert(queens, column); count = count + solve(queens); table.remove(queens)
          end
        end
        return count
      end
      local total = 0
      for i = 1, 10 do total = total + solve({}) end
      return total`,
  },
  {
    name: 'binary search, 100,000 times',
    expected: 33_333,
    gab: `
      xs = (0 -> 99999).map(i => i * 3)
      search = (wanted low high) => (low > high).then(() => 0).else(() => do
        middle = ((low + high) / 2).floor
        found = xs.(middle)
        (found == wanted).then(() => 1).else(() =>
          (found < wanted).then(() => search.(wanted, middle + 1, high)).else(() => search.(wanted, low, middle - 1)))
      end)
      (1 -> 100000).reduce(0, (hits n) => hits + search.(n, 0, xs.len - 1))`,
    lua: `
      local xs = {}
      for i = 0, 99999 do xs[i + 1] = i * 3 end
      local function search(wanted, low, high)
        while low <= high do
          local middle = (low + high) // 2
          local found = xs[middle]
          if found == wanted then return 1 elseif found < wanted then low = middle + 1 else high = middle - 1 end
        end
        return 0
      end
      local hits = 0
      for n = 1, 100000 do hits = hits + search(n, 1, #xs) end
      return hits`,
  },
  {
    name: 'build and walk binary trees',
    expected: 20 * (2 ** 15 - 1),
    gab: `
      grow = depth => (depth == 0).then(() => leaf:).else(() => { left: grow.(depth - 1), right: grow.(depth - 1) })
      size: .defcase { leaf: 0, \\{ left: right: } () => 1 + self.left.size + self.right.size }
      (1 -> 20).reduce(0, total => total + grow.(15).size)`,
    lua: `
      local function grow(depth) if depth == 0 then return nil end return { left = grow(depth - 1), right = grow(depth - 1) } end
      local function size(tree) if not tree then return 0 end return 1 + size(tree.left) + size(tree.right) end
      local total = 0
      for i = 1, 20 do total = total + size(grow(15)) end
      return total`,
  },
  {
    name: 'count 200,000 words',
    expected: 1009,
    gab: `
      text = (1 -> 200000).map(i => Strings.make('w', i * 7919 % 1009, ' ')).join.trim
      text.to\\stream\\split(' ').reduce({}, (counts word) => counts.put_by(word, n => n.or(0) + 1)).len`,
    lua: `
      local words = {}
      for i = 1, 200000 do words[i] = 'w' .. (i * 7919 % 1009) end
      local counts, distinct = {}, 0
      for word in table.concat(words, ' '):gmatch('[^ ]+') do counts[word] = (counts[word] or 0) + 1 end
      for _ in pairs(counts) do distinct = distinct + 1 end
      return distinct`,
  },
  {
    name: 'a sales report on 100,000 rows',
    expected: 42_857,
    gab: `
      regions = ['north' 'south' 'east' 'west']
      sales = (1 -> 100000).map(i => { id: i, region: regions.(i % 4), price: i * 37 % 101, units: i % 7 })
      large = sales.filter(sale => sale.units > 3).map(sale => { region: sale.region, total: sale.price * sale.units })
      totals = large.reduce({}, (sums sale) => sums.put_by(sale.region, sum => sum.or(0) + sale.total))
      lines = large.sort(sale => sale.total).map(sale => '$: $ of $'.sprintf(sale.region, sale.total, totals.(sale.region)))
      lines.len`,
    lua: `
      local regions, sales, large, totals, lines = { 'north', 'south', 'east', 'west' }, {}, {}, {}, {}
      for i = 1, 100000 do sales[i] = { id = i, region = regions[i % 4 + 1], price = i * 37 % 101, units = i % 7 } end
      for _, sale in ipairs(sales) do
        if sale.units > 3 then large[#large + 1] = { region = sale.region, total = sale.price * sale.units } end
      end
      for _, sale in ipairs(large) do totals[sale.region] = (totals[sale.region] or 0) + sale.total end
      table.sort(large, function(a, b) return a.total < b.total end)
      for i, sale in ipairs(large) do lines[i] = string.format('%s: %d of %d', sale.region, sale.total, totals[sale.region]) end
      return #lines`,
  },
  {
    name: '`at(k).then(…).else(…)`, a million times',
    expected: 200_000 * (3 + 5 + 8 + 1 + 1),
    gab: `
      prices = { 'apple' 3, 'pear' 5, 'plum' 8 }
      names = ['apple' 'kiwi' 'pear' 'fig' 'plum']
      (1 -> 1000000).reduce(0, (sum i) => prices.at(names.(i % 5)).then(price => sum + price).else(() => sum + 1))`,
    lua: `
      local prices, names, sum = { apple = 3, pear = 5, plum = 8 }, { 'apple', 'kiwi', 'pear', 'fig', 'plum' }, 0
      for i = 1, 1000000 do
        local price = prices[names[i % 5 + 1]]
        if price then sum = sum + price else sum = sum + 1 end
      end
      return sum`,
  },
  {
    name: 'a state machine, 300,000 updates',
    expected: 300_000,
    gab: `
      apply: .defcase {
        deposit: (account amount) => account.put(balance: account.balance + amount).put(moves: account.moves + 1)
        withdraw: (account amount) => (amount > account.balance)
          .then(() => account.put(refused: account.refused + 1))
          .else(() => account.put(balance: account.balance - amount).put(moves: account.moves + 1))
      }
      kinds = [deposit: withdraw: withdraw:]
      last = (1 -> 300000).reduce({ balance: 0, moves: 0, refused: 0 }, (account i) => kinds.(i % 3).apply(account, i * 13 % 50))
      last.moves + last.refused`,
    lua: `
      local apply = {
        deposit = function(a, amount) return { balance = a.balance + amount, moves = a.moves + 1, refused = a.refused } end,
        withdraw = function(a, amount)
          if amount > a.balance then return { balance = a.balance, moves = a.moves, refused = a.refused + 1 } end
          return { balance = a.balance - amount, moves = a.moves + 1, refused = a.refused }
        end,
      }
      local kinds, account = { 'deposit', 'withdraw', 'withdraw' }, { balance = 0, moves = 0, refused = 0 }
      for i = 1, 300000 do account = apply[kinds[i % 3 + 1]](account, i * 13 % 50) end
      return account.moves + account.refused`,
  },
  {
    name: 'primes below 100,000, with tuples',
    expected: 9592,
    gab: `
      divide = (n by) => ((n / by).floor, n % by)
      is_prime = (n by) => do
        (quotient rest) = divide.(n, by)
        (quotient < by).then(() => 1).else(() => (rest == 0).then(() => 0).else(() => is_prime.(n, by + 1)))
      end
      (2 -> 99999).reduce(0, (count n) => count + is_prime.(n, 2))`,
    lua: `
      local function divide(n, by) return n // by, n % by end
      local function is_prime(n)
        local by = 2
        while true do
          local quotient, rest = divide(n, by)
          if quotient < by then return 1 elseif rest == 0 then return 0 end
          by = by + 1
        end
      end
      local count = 0
      for n = 2, 99999 do count = count + is_prime(n) end
      return count`,
  },
]
