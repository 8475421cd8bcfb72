import { type Denylist, HashloomError } from '@hashloom/interface'
import { base58btc } from 'multiformats/bases/base58'
import type { CID } from 'multiformats/cid'
import { parseRules } from './parse.ts'
import type { Rules } from './rules.ts'
import { type Subject, subjectOf } from './subject.ts'

/**
 * The multihashes of the empty directory, file, block and map. A shared list may name one by mistake, and they occur
 * in all sorts of content, so they are never denied.
 */
const EMPTY = [
  'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn',
  'QmbFMke1KXqnYyBBWxB74N4c5SBnJMVAiMNRcGu6x1AwQH',
  'QmdfTbBqBPQ7VNxZEYEj14VmRuZBkqFbiwReogJgS1zR1n',
  'QmbNQ1j6BUYuRf6Sj73JrwH7xwXKsmaXTipK3o2QYnWp1D',
  'QmSvPd3sHK7iWgZuW47fyLy4CaZQe2DwxvRhrJ39VpBVMK',
  '1TRxsxk',
  '11',
]

/** What `parseDenylist` takes. */
export interface ParseOptions {
  /** Hears of each line that is no rule, and the other lines count. Without it, such a line fails the whole list. */
  readonly onProblem?: ((error: Error) => void) | undefined
}

/** Reads the text of one list. Of the rules that match a path, the last decides. */
export async function parseDenylist(text: string, { onProblem = fail }: ParseOptions = {}): Promise<Denylist> {
  if (typeof text !== 'string') throw new HashloomError('ERR_INVALID', `a denylist is text, not ${typeof text}`)
  const lists = [await parseRules(text, 'the denylist', onProblem)]
  return { check: (root, segments) => checkAgainst(lists, root, segments) }
}

function fail(error: Error): never {
  throw error
}

/** A later list overrides an earlier one. */
export async function checkAgainst(
  lists: readonly Rules[],
  root: CID | string,
  segments: readonly string[] = [],
): Promise<void> {
  let subject: Subject
  try {
    subject = subjectOf(root, segments)
  } catch {
    // No rule can name it, and whoever resolves it has the better error.
    return
  }
  for (const rules of lists.toReversed()) {
    const denied = await rules.denies(subject)
    if (denied === undefined) continue
    if (!denied || (typeof root !== 'string' && EMPTY.includes(base58btc.baseEncode(root.multihash.bytes)))) return
    const path = ['', subject.namespace, root, ...segments].join('/')
    throw new HashloomError('ERR_BLOCKED', `${path} is blocked and cannot be provided: a denylist names it`)
  }
}
