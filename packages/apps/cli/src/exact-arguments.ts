import { existsSync, readFileSync } from 'node:fs'
import { decodeName, encodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'

const COMMAND_LINE = '/proc/self/cmdline'

/**
 * The last arguments of this process, with the bytes that Node has turned into U+FFFD put back. Only Linux keeps them.
 * Elsewhere that character is refused, since it may stand for anything.
 */
export function exactArguments(argv: readonly string[]): readonly string[] {
  const doubtful = argv.find((word) => word.includes('\ufffd'))
  if (doubtful === undefined) return argv
  const all = existsSync(COMMAND_LINE) ? decodeName(readFileSync(COMMAND_LINE)).split('\0') : []
  const exact = all.slice(-argv.length - 1, -1)
  if (argv.every((word, i) => word === Buffer.from(encodeName(exact[i] ?? '')).toString())) return exact
  throw new HashloomError(
    'ERR_INVALID',
    `the argument ${JSON.stringify(doubtful)} may have held bytes that are not UTF-8, which this system does not pass on`,
  )
}
