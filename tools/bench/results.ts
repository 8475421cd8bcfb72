// The figures of the latest run of each workload, and the page that shows them.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from '../testing/paths.ts'
import { chart } from './chart.ts'
import type { Outcome } from './contest.ts'
import { HEADER, machine, rows } from './report.ts'
import type { Workload } from './workload.ts'

function pathOf(name: string, scale: number): string {
  return join(root, '.cache', 'bench', `scale-${scale}`, `${name.replace(/\W+/g, '-')}.json`)
}

export function saveOutcome(outcome: Outcome, scale: number): void {
  const path = pathOf(outcome.name, scale)
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, JSON.stringify(outcome))
}

/** Writes the table of docs/performance.md and its chart, from the workloads that have been run. */
export function writePage(workloads: readonly Workload[]): void {
  const paths = workloads.map(({ name }) => pathOf(name, 1)).filter(existsSync)
  const outcomes = paths.map((path): Outcome => JSON.parse(readFileSync(path, 'utf8')))
  if (outcomes.length === 0) throw new Error('there are no figures yet; run the workloads first')
  const table = `On ${machine()}.\n\n${[HEADER, ...outcomes.map(rows)].join('\n')}`
  const page = join(root, 'docs', 'performance.md')
  const text = readFileSync(page, 'utf8').replace(
    /(<!-- figures -->)[\s\S]*?(<!-- end -->)/,
    (_, start, end) => `${start}\n${table}\n${end}`,
  )
  writeFileSync(page, text)
  writeFileSync(join(root, 'docs', 'performance.svg'), chart(outcomes))
}
