// All the rules. Of the type rules that warn of one part of a source, only the first in this list is heard.

import type { SyntaxRule, TypeRule } from '../rule.js'
import { alwaysTrue } from './always-true.js'
import { wrongArguments } from './arguments.js'
import { assignmentAsValue } from './assignment-as-value.js'
import { callWithoutDot } from './call-without-dot.js'
import { condTests } from './cond-tests.js'
import { droppedValue } from './dropped-value.js'
import { falseFriends } from './false-friends.js'
import { falsyThen } from './falsy-then.js'
import { fraction } from './fraction.js'
import { hiddenKey } from './hidden-key.js'
import { keyKind } from './key-kind.js'
import { missingKey } from './missing-key.js'
import { negation } from './negation.js'
import { neverEqual } from './never-equal.js'
import { notAResult } from './not-a-result.js'
import { optionalChaining } from './optional-chaining.js'
import { placeholders } from './placeholders.js'
import { precedence } from './precedence.js'
import { colonAfterKey, keyWithNoValue } from './record-pairs.js'
import { statusAsValue } from './status-as-value.js'
import { sumOfNonNumbers } from './sum-of-non-numbers.js'
import { template } from './template.js'
import { unknownMessage } from './unknown-message.js'

export const TYPE_RULES: readonly TypeRule[] = [
  hiddenKey,
  falseFriends,
  wrongArguments,
  optionalChaining,
  statusAsValue,
  neverEqual,
  sumOfNonNumbers,
  condTests,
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
]

export const SYNTAX_RULES: readonly SyntaxRule[] = [callWithoutDot, colonAfterKey, negation, precedence, template]
