import { languageCases, outcomeOf } from '../support/cases.js'

test.each(languageCases().filter(({ isHeavy }) => !isHeavy))('$file:$line', async ({ source, expected }) => {
  expect(await outcomeOf(source)).toEqual(expected)
})
