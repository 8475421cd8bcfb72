import { HashloomError, messageOf } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import { Rules } from './rules.ts'

/** The format's limits, which here count characters. */
const MAX_HEADER = 1 << 20
const MAX_LINE = 2 << 20

/** `name` says in errors which list this is. A line that is no rule goes to `onProblem`, and the others count. */
export async function parseRules(text: string, name: string, onProblem: (error: Error) => void): Promise<Rules> {
  const end = /^---[ \t]*\r?$/m.exec(text.slice(0, MAX_HEADER))
  const header = end === null ? undefined : text.slice(0, end.index)
  if (header !== undefined) await checkHeader(header, name)
  const rules = new Rules()
  const pace = createPacer()
  let number = 0
  for (const { 1: line, index } of text.matchAll(/(.*)(?:\r\n|[\r\n\u2028\u2029]|$)/g)) {
    number++
    // What follows the rule on its line are hints, of which the format defines none.
    const rule = line!.trim().split(/\s/, 1)[0]!
    if (index <= (end?.index ?? -1) || rule === '' || rule.startsWith('#')) continue
    try {
      if (line!.length > MAX_LINE) throw new Error('the line is over 2 MiB')
      rules.add(rule)
    } catch (cause) {
      const quoted = JSON.stringify(rule.slice(0, 120))
      onProblem(new HashloomError('ERR_INVALID', `${name}, line ${number}: ${quoted} is no rule: ${messageOf(cause)}`))
    }
    await pace()
  }
  return rules
}

async function checkHeader(header: string, name: string): Promise<void> {
  const { parse } = await import('yaml')
  let fields: unknown
  try {
    fields = parse(header, { logLevel: 'error' }) ?? {}
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${name}: what comes before --- is not YAML: ${messageOf(cause)}`, { cause })
  }
  // Rules above a stray --- would otherwise be dropped without a word.
  if (typeof fields !== 'object') throw new HashloomError('ERR_INVALID', `${name}: what comes before --- is no header`)
  const { version = 1 } = fields as { version?: unknown }
  if (version !== 1) {
    throw new HashloomError('ERR_UNSUPPORTED', `${name} has version ${JSON.stringify(version)}; only 1 is known`)
  }
}
