import { Gab } from 'gab-lang'
import { checkReuse } from './reuse.js'

test.each(['run', 'runAsync'])('a script that is reused with %s answers as a fresh one does', (method) =>
  checkReuse(new Gab(), method, 1000),
)
