// The figures of the latest run of each workload, and the page that shows them.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from '../testing/paths.ts'
import { chart } from './chart.ts'
import type { Outcome } from './contest.ts'
import { HEADER, machine, rounded, rows, speedRatio } from './report.ts'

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
    return `| ${name} | ${rounded(slower)}${slower > 1.3 ? ' **missed**' : ''} | ${memory.join(' | ')} |`
  })
  return ['| Workload | Time per unit | Peak MiB, usual | Peak MiB, ten times |', '|---|--:|--:|--:|', ...lines].join(
    '\n',
  )
}

/** Rewrites the tables and the chart of docs/performance.md. */
export function writePage(names: readonly string[]): void {
  const usual = saved(names, 1)
  const parts: Record<string, string> = {
    figures: `On ${machine()}.\n\n${[HEADER, ...usual.map(rows)].join('\n')}`,
    growth: growth(usual, saved(names, 10)),
  }
  const page = join(root, 'docs', 'performance.md')
  const text = readFileSync(page, 'utf8').replace(
    /(<!-- (figures|growth) -->)[\s\S]*?(<!-- end -->)/g,
    (_, start, part, end) => `${start}\n${parts[part]}\n${end}`,
  )
  writeFileSync(page, text)
  writeFileSync(join(root, 'docs', 'performance.svg'), chart(usual))
}
