// npm run bench -- [WORDS...] [--runs=5] [--scale=1] [--long] [--no-peers] [--list]
// Runs the workloads whose names hold one of WORDS, prints a table, and keeps the figures in .cache/bench/.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { root } from '../testing/paths.ts'
import { runWorkload } from './contest.ts'
import { createInputs } from './inputs.ts'
import { HEADER, machine, rows } from './report.ts'
import type { Workload } from './workload.ts'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '5' },
    scale: { type: 'string', default: '1' },
    long: { type: 'boolean' },
    'no-peers': { type: 'boolean' },
    list: { type: 'boolean' },
  },
})
const [runs, scale] = [Number(values.runs), Number(values.scale)]
if (!(Number.isInteger(runs) && runs > 0 && scale > 0)) throw new Error('--runs and --scale take positive numbers')

const folder = new URL('workloads/', import.meta.url)
const all: Workload[] = []
for (const file of readdirSync(folder).filter((name) => name.endsWith('.ts'))) {
  all.push(...(await import(new URL(file, folder).href)).workloads)
}
const chosen = all.filter(({ name, long }) =>
  positionals.length > 0 ? positionals.some((words) => name.includes(words)) : values.long || values.list || !long,
)
if (chosen.length === 0) throw new Error(`no workload is named ${positionals.join(' or ')}; --list shows them`)

if (values.list) {
  for (const { name, long } of chosen) console.log(long ? `${name} (long)` : name)
} else {
  const scratch = join(tmpdir(), 'hashloom-bench')
  const results = join(root, '.cache', 'bench', `scale-${scale}`)
  for (const path of [scratch, results]) mkdirSync(path, { recursive: true })
  const settings = { runs, scale, scratch, inputs: createInputs(join(scratch, 'inputs')), peers: !values['no-peers'] }
  console.log(`${machine()}. Medians of ${runs}, at scale ${scale}. Inputs stay in ${scratch}.\n\n${HEADER}`)
  for (const workload of chosen) {
    try {
      const outcome = await runWorkload(workload, settings)
      writeFileSync(join(results, `${workload.name.replace(/\W+/g, '-')}.json`), JSON.stringify(outcome))
      console.log(rows(outcome))
    } catch (error) {
      console.error(`${workload.name} failed:`, error)
      process.exitCode = 1
    }
  }
}
