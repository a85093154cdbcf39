import { languageCases, testCases } from '../support/cases.js'

testCases(languageCases().filter(({ isHeavy }) => !isHeavy))
