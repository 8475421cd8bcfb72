// Run this file to write src/unicode.ts again. Other tables give other words, so they need a new format version.
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

async function load<T = number[]>(name: string): Promise<T> {
  return (await import(`@unicode/unicode-15.0.0/${name}/code-points.mjs`)).default
}

async function union(...names: string[]): Promise<Set<number>> {
  return new Set((await Promise.all(names.map((name) => load(name)))).flat())
}

function ranges(points: Iterable<number>): string {
  const runs: [number, number][] = []
  for (const point of [...points].sort((a, b) => a - b)) {
    const last = runs.at(-1)
    if (last?.[1] === point - 1) last[1] = point
    else runs.push([point, point])
  }
  return runs.map(([from, to]) => (from === to ? hex(from) : `${hex(from)}-${hex(to)}`)).join(' ')
}

const hex = (point: number) => point.toString(16)

export async function unicodeTables(): Promise<Record<string, string>> {
  const ignorable = await union('Binary_Property/Default_Ignorable_Code_Point')
  // The zero-width space is invisible too, but it parts words.
  ignorable.delete(0x200b)
  const visible = (points: Set<number>) => [...points].filter((point) => !ignorable.has(point))
  const letters = visible(await union('General_Category/Letter', 'General_Category/Number'))
  const digits = await union('General_Category/Decimal_Number')
  const scripts = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  const ofScript = (await union(...scripts.map((script) => `Script/${script}`))).add(0x30fc)
  const unspaced = new Set(letters.filter((point) => ofScript.has(point) && !digits.has(point)))
  const foldings = await Promise.all(
    ['C', 'F'].map((status) => load<Map<number, number | number[]>>(`Case_Folding/${status}`)),
  )
  return {
    LETTERS: ranges(letters),
    UNSPACED: ranges(unspaced),
    MARKS: ranges(visible(await union('General_Category/Mark'))),
    IGNORABLE: ranges(ignorable),
    PICTURES: ranges(await union('Binary_Property/Emoji_Presentation')),
    FOLDINGS: foldings.flatMap((map) => [...map].map((pair) => pair.flat().map(hex).join(':'))).join(' '),
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const header = `// Written by test/unicode-source.ts from the Unicode Character Database 15.0.0 (© Unicode, Inc., Unicode License).
// Code points are hexadecimal. A folding is a code point, then those that it becomes.
`
  const tables = Object.entries(await unicodeTables()).map(
    ([name, table]) => `\nexport const ${name}: string = \`\n${table.replace(/(.{1,118})(?: |$)/g, '$1\n')}\`\n`,
  )
  writeFileSync(new URL('../src/unicode.ts', import.meta.url), header + tables.join(''))
}
