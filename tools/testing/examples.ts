// The examples in a Markdown page, or in the comment that opens a package's entry. docs/contributing.md says how to write them.

export interface Program {
  readonly line: number
  readonly code: string
}

export interface Transcript {
  readonly line: number
  readonly steps: readonly { readonly command: string; readonly output: string }[]
}

export interface Examples {
  readonly programs: Program[]
  /** Programs that need a browser. */
  readonly browserPrograms: Program[]
  readonly transcripts: Transcript[]
}

/** The doc comment on the first line of `source`, as Markdown whose lines keep their numbers. Empty if there is none. */
export function openingComment(source: string): string {
  const body = /^\/\*\*([\s\S]*?)\*\//.exec(source)?.[1] ?? ''
  return body.replace(/^ \*? ?/gm, '')
}

export function examplesIn(markdown: string): Examples {
  const programs: Program[] = []
  const browserPrograms: Program[] = []
  const transcripts: Transcript[] = []
  for (const { 1: kind, 2: body, index } of markdown.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)) {
    const line = markdown.slice(0, index).split('\n').length
    if (kind === 'js') programs.push({ line, code: body! })
    if (kind === 'js browser') browserPrograms.push({ line, code: body! })
    if (kind === 'js continued') {
      const before = programs.pop()!
      programs.push({ line: before.line, code: before.code + body })
    }
    if (kind !== 'console') continue
    const steps = body!.split(/^\$ /m).slice(1)
    transcripts.push({
      line,
      steps: steps.map((step) => {
        const [command] = /^(.*\\\n)*.*/.exec(step)!
        return { command, output: step.slice(command.length + 1) }
      }),
    })
  }
  return { programs, browserPrograms, transcripts }
}

const RECORD = `
import { format as __format } from 'node:util'
const __printed = {}
const __print = (id) => (...values) => void (__printed[id] ??= []).push(__format(...values))
process.on('exit', () => console.log('\\n' + JSON.stringify(__printed)))
`

/**
 * A program that ends by printing, as JSON, what each line with a `// =>` printed; and what each should print. Outside
 * Node, `record` defines `__print` in another way.
 */
export function instrument(code: string, record: string = RECORD): { code: string; expected: string[] } {
  const expected: string[] = []
  const marked = code.replace(
    /console\.log\(((?:(?!console\.log\()[\s\S])*?)\s*\/\/ => (.*(?:\n\s*\/\/ => .*)*)/g,
    (_, rest: string, text: string) => `__print(${expected.push(text.replace(/\s*\/\/ => /g, ' ')) - 1})(${rest}`,
  )
  return { code: record + marked, expected }
}

/** Runs of white space count as one, and `…` stands for anything. */
export function matches(actual: string, expected: string): boolean {
  const squeeze = (text: string): string => text.replace(/\s+/g, ' ').trim()
  const literals = squeeze(expected).split(/ ?… ?/)
  const pattern = literals.map((literal) => literal.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('.*')
  return new RegExp(`^${pattern}$`).test(squeeze(actual))
}

/** How the output of an instrumented program differs from what its comments say. */
export function differences(stdout: string, expected: readonly string[]): string[] {
  const printed: Record<number, string[]> = JSON.parse(stdout.trimEnd().split('\n').at(-1)!)
  return expected.flatMap((text, id) => {
    const actual = printed[id]?.join(' ')
    return actual !== undefined && matches(actual, text) ? [] : [`expected "${text}", got "${actual ?? 'nothing'}"`]
  })
}
