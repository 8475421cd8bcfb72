// The figures of the latest run of each workload, and the page that shows them.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from '../testing/paths.ts'
import { chart } from './chart.ts'
import type { Outcome } from './contest.ts'
import { HEADER, machine, rounded, rows, speedRatio } from './report.ts'
import type { Workload } from './workload.ts'

function pathOf(name: string, scale: number): string {
  return join(root, '.cache', 'bench', `scale-${scale}`, `${name.replace(/\W+/g, '-')}.json`)
}

export function saveOutcome(outcome: Outcome, scale: number): void {
  const path = pathOf(outcome.name, scale)
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, JSON.stringify(outcome))
}

function saved(names: readonly string[], scale: number): Outcome[] {
  const paths = names.map((name) => pathOf(name, scale)).filter(existsSync)
  return paths.map((path) => JSON.parse(readFileSync(path, 'utf8')))
}

function growth(usual: readonly Outcome[], large: readonly Outcome[]): string {
  const lines = large.flatMap(({ name, ours }) => {
    const before = usual.find((outcome) => outcome.name === name)?.ours
    if (before === undefined) return []
    const slower = speedRatio(before, ours)
    const memory = [before, ours].map(({ peakMiB }) => (peakMiB === undefined ? '' : Math.round(peakMiB)))
    return `| ${name} | ${ours.runs} | ${rounded(slower)}${slower > 1.3 ? ' **missed**' : ''} | ${memory.join(' | ')} |`
  })
  return [
    '| Workload | Runs | Time per unit | Peak MiB, usual | Peak MiB, ten times |',
    '|---|--:|--:|--:|--:|',
    ...lines,
  ].join('\n')
}

const table = (outcomes: readonly Outcome[]): string =>
  `On ${machine()}.\n\n${[HEADER, ...outcomes.map(rows)].join('\n')}`

/** Rewrites those tables of docs/performance.md for which there are figures, and its chart. */
export function writePage(workloads: readonly Workload[]): void {
  const names = (long: boolean): string[] => workloads.filter((each) => !!each.long === long).map(({ name }) => name)
  const [usual, long, large] = [saved(names(false), 1), saved(names(true), 1), saved(names(false), 10)]
  if (usual.length === 0) throw new Error('there are no figures yet; run the workloads first')
  const parts: Record<string, string | false> = {
    figures: table(usual),
    long: long.length > 0 && table(long),
    growth: large.length > 0 && growth(usual, large),
  }
  const page = join(root, 'docs', 'performance.md')
  const text = readFileSync(page, 'utf8').replace(
    /(<!-- (figures|long|growth) -->)[\s\S]*?(<!-- end -->)/g,
    (before, start, part, end) => (parts[part] ? `${start}\n${parts[part]}\n${end}` : before),
  )
  writeFileSync(page, text)
  writeFileSync(join(root, 'docs', 'performance.svg'), chart(usual))
}
