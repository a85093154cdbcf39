import { languageCases } from '../support/cases.js'
import { testCases } from '../support/ways.js'

testCases(languageCases().filter(({ isHeavy }) => isHeavy))
