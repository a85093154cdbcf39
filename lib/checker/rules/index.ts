// All the rules, each under the level of strictness that brought it. A level that has been released gets no more. Of
// the type rules that warn of one part of a source, only the first in these lists is heard.

import type { StrictLevel } from '../../base/strictness.js'
import type { AssertionRule, SyntaxRule, TypeRule } from '../rule.js'
import { alwaysTrue } from './always-true.js'
import { wrongArguments } from './arguments.js'
import { assignmentAsValue } from './assignment-as-value.js'
import { falsyBranch, unsureBranch } from './both-branches.js'
import { branchesOfIf } from './branches-of-if.js'
import { callWithoutDot } from './call-without-dot.js'
import { condTests, firstCondTest } from './cond-tests.js'
import { droppedValue } from './dropped-value.js'
import { eagerArgument, eagerCall } from './eager-argument.js'
import { falseFriends } from './false-friends.js'
import { falsyThen } from './falsy-then.js'
import { fraction } from './fraction.js'
import { hiddenKey } from './hidden-key.js'
import { keyKind } from './key-kind.js'
import { keyOrder } from './key-order.js'
import { displacedArguments, leftoverValues } from './leftover-values.js'
import { listHabits } from './list-habits.js'
import { lostDigits } from './lost-digits.js'
import { missingKey } from './missing-key.js'
import { missingModule } from './missing-module.js'
import { negation } from './negation.js'
import { neverEqual, neverEqualItems } from './never-equal.js'
import { notAResult } from './not-a-result.js'
import { optionalChaining } from './optional-chaining.js'
import { placeholders } from './placeholders.js'
import { precedence } from './precedence.js'
import { colonAfterKey, keyWithNoValue } from './record-pairs.js'
import { sealed } from './sealed.js'
import { statusAsValue } from './status-as-value.js'
import { sumOfNonNumbers } from './sum-of-non-numbers.js'
import { template } from './template.js'
import { blockForValue, uncalledFunction } from './uncalled-function.js'
import { unfilledParameter } from './unfilled-parameter.js'
import { unknownMessage } from './unknown-message.js'

type ByLevel<Rule> = Partial<Record<StrictLevel, readonly Rule[]>>

export const TYPE_RULES: ByLevel<TypeRule> = {
  '0.2': [
    hiddenKey,
    falseFriends,
    wrongArguments,
    optionalChaining,
    statusAsValue,
    neverEqual,
    sumOfNonNumbers,
    firstCondTest,
    notAResult,
    alwaysTrue,
    falsyThen,
    fraction,
    placeholders,
    keyKind,
    missingKey,
    unknownMessage,
    keyWithNoValue,
    droppedValue,
    assignmentAsValue,
  ],
  '0.3': [unsureBranch, branchesOfIf, condTests, neverEqualItems, keyOrder, displacedArguments],
}

export const SYNTAX_RULES: ByLevel<SyntaxRule> = {
  '0.2': [callWithoutDot, colonAfterKey, negation, precedence, template],
  '0.3': [blockForValue, eagerArgument, lostDigits, missingModule, sealed],
}

export const ASSERTION_RULES: ByLevel<AssertionRule> = {
  '0.3': [falsyBranch, unfilledParameter, uncalledFunction, eagerCall, listHabits, leftoverValues],
}
