import { checkReuse } from '../laws/reuse.js'
import { threaded } from '../support/threads.js'

test('a script that is reused on a worker answers as a fresh one does at home', () =>
  checkReuse(threaded({ isForced: true }), 'runAsync', 600, (text) => `Fibers.make(() => ${text}).await.unwrap`))
