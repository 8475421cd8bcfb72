// npm run bench -- [WORDS...] [--runs=5] [--scale=1] [--long] [--no-peers] [--released] [--list] [--page]
// Runs the workloads whose names hold one of WORDS, prints a table, and keeps the figures in .cache/bench/.
// --released runs the database workloads beside the released commit, in place of the peers, and keeps no figures.
// --page runs nothing, and writes the kept figures into docs/performance.md.
import { mkdirSync, readdirSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { besideRelease } from './beside-release.ts'
import { runWorkload } from './contest.ts'
import { createInputs } from './inputs.ts'
import { HEADER, machine, rows } from './report.ts'
import { saveOutcome, writePage } from './results.ts'
import type { Workload } from './workload.ts'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '5' },
    scale: { type: 'string', default: '1' },
    long: { type: 'boolean' },
    'no-peers': { type: 'boolean' },
    released: { type: 'boolean' },
    list: { type: 'boolean' },
    page: { type: 'boolean' },
  },
})
const [runs, scale] = [Number(values.runs), Number(values.scale)]
if (!(Number.isInteger(runs) && runs > 0 && scale > 0)) throw new Error('--runs and --scale take positive numbers')

const folder = new URL('workloads/', import.meta.url)
const all: Workload[] = []
for (const file of readdirSync(folder).filter((name) => name.endsWith('.ts'))) {
  all.push(...(await import(new URL(file, folder).href)).workloads)
}
const chosen = (values.released ? all.flatMap(besideRelease) : all).filter(({ name, long }) =>
  positionals.length > 0 ? positionals.some((words) => name.includes(words)) : values.long || values.list || !long,
)
if (chosen.length === 0) throw new Error(`no workload is named ${positionals.join(' or ')}; --list shows them`)

if (values.page) {
  writePage(all)
} else if (values.list) {
  for (const { name, long } of chosen) console.log(long ? `${name} (long)` : name)
} else {
  const scratch = join(tmpdir(), 'hashloom-bench')
  mkdirSync(scratch, { recursive: true })
  const settings = { runs, scale, scratch, inputs: createInputs(join(scratch, 'inputs')), peers: !values['no-peers'] }
  console.log(`${machine()}. Medians of ${runs}, at scale ${scale}. Inputs stay in ${scratch}.\n\n${HEADER}`)
  for (const workload of chosen) {
    try {
      const outcome = await runWorkload(workload, settings)
      if (!values.released) saveOutcome(outcome, scale)
      console.log(rows(outcome))
    } catch (error) {
      console.error(`${workload.name} failed:`, error)
      process.exitCode = 1
    }
  }
}
