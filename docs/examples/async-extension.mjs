// An extension with a box type and an async builtin. While one fiber waits for the database, the others run.

import { setTimeout as delay } from 'node:timers/promises'
import { boxType, err, Gab, message, ok, takes, types } from 'gab-lang'

const rows = new Map([
  [1, { name: 'Ann', passwordHash: 'secret' }],
  [2, { name: 'Bob', passwordHash: 'secret' }],
])
const database = { user: (id) => delay(10, rows.get(id)) }

/** Scripts can ask a user's name, and nothing else. */
function users(gab) {
  const User = boxType('app\\user')
  const Users = message('users')

  gab.addGlobals({ Users })
  gab.def('name', User, (user) => user.name)
  gab.def(
    'find',
    Users,
    takes([types.number], async (_self, id) => {
      const user = await database.user(id)
      return user ? ok(User.wrap(user)) : err(`no user ${id}`)
    }),
  )
}

const gab = new Gab({ extensions: [users] })

const names = await gab.evalAsync(`
  lookups = [1 2 3].map(id => Fibers.make () => Users.find(id).if(user => user.name, why => why))
  lookups.map(lookup => lookup.await.unwrap)
`)
console.log(names)

// prints: [ 'Ann', 'Bob', 'no user 3' ]
