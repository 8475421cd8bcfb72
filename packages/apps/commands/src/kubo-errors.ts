// Scripts and clients match on the texts of Kubo's errors. The packages keep their own, and commands reword them here.
import { type ErrorCode, HashloomError } from '@hashloom/interface'
import type { Options } from './definition.ts'

/** What decides Kubo's words, beside the error. */
export interface Situation {
  readonly online: boolean
  readonly options: Options
}

type Rule = readonly [code: ErrorCode, ours: RegExp, kubo: string, applies?: (situation: Situation) => boolean]

const offline = ({ online }: Situation): boolean => !online
const toFiles = ({ options }: Situation): boolean => options['to-files'] !== undefined
const MISSING = /\bblock (\w+) was not found/

/** The first that matches is used. */
const RULES: readonly Rule[] = [
  ['ERR_NOT_FOUND', MISSING, 'block was not found locally (offline): ipld: could not find $1', offline],
  ['ERR_NOT_FOUND', MISSING, 'ipld: could not find $1'],
  ['ERR_EXISTS', /^\w+ already pinned recursively$/, 'pin: $&'],
  [
    'ERR_EXISTS',
    /^(".*"): file already exists$/,
    'to-files: cannot put node in path $1: directory already has entry by that name',
    toFiles,
  ],
  ['ERR_NOT_DIRECTORY', /^".*" is not a directory$/, 'to-files: MFS destination $&', toFiles],
  ['ERR_INVALID', /^to-files: (?=only one entry)/, 'to-files: MFS destination is a file: '],
  [
    'ERR_INVALID',
    /^cannot overwrite the key 'self'/,
    "cannot import key with name 'self'",
    (now) => 'format' in now.options,
  ],
  [
    'ERR_INVALID',
    /^cannot overwrite the key 'self'.*/,
    "keystore name for back up cannot be named 'self'",
    (now) => 'oldkey' in now.options,
  ],
  ['ERR_INVALID', /^cannot (\w+) the key 'self'/, "cannot $1 key with name 'self'"],
  ['ERR_INVALID', /\bunknown or insecure hash function /, 'potentially insecure hash functions not allowed: $&'],
  [
    'ERR_LIMIT',
    /^(?:(?:even with --allow-big-block, )?the (?:block is over|value takes|node would be)|block \w+ has \d+ bytes;) /,
    'produced block is over 2MiB: $&',
  ],
  ['ERR_LIMIT', /^.* bytes; the limit of a block is \d+/, 'block is over 2MiB: $&'],
  ['ERR_LIMIT', /(?<=^could not resolve name .*: )it leads through over/, 'recursion limit exceeded: $&'],
]

/** `error` in Kubo's words, with the same code. One for which Kubo has none is given back. */
export function inKubosWords<Thrown>(error: Thrown, situation: Situation): Thrown | HashloomError {
  if (!(error instanceof HashloomError)) return error
  const { code, message } = error
  const rule = RULES.find(
    ([each, ours, , applies]) => each === code && ours.test(message) && (applies?.(situation) ?? true),
  )
  return rule === undefined ? error : new HashloomError(code, message.replace(rule[1], rule[2]), { cause: error })
}
