import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { publicEntryPoints, workspacePackages } from '../checks/packages.ts'
import { type Examples, examplesIn, openingComment, type Program } from './examples.ts'
import { root } from './paths.ts'

export interface Page extends Examples {
  /** The file's path from the root. */
  readonly page: string
  readonly markdown: string
}

/**
 * Everything with examples to run: the comment that opens each public entry, and every Markdown file. A program is
 * listed once, so a README's copy of its entry's example is not run again.
 */
export function manualPages(checkout: string = root): Page[] {
  const read = (page: string): string => readFileSync(join(checkout, page), 'utf8')
  const entries = workspacePackages(checkout)
    .flatMap((own) => publicEntryPoints(own).map(({ source }) => relative(checkout, join(own.directory, source))))
    .map((page) => ({ page, markdown: openingComment(read(page)) }))
  const files = execFileSync('git', ['ls-files', '-co', '--exclude-standard', '*.md'], {
    cwd: checkout,
    encoding: 'utf8',
  })
    .split('\n')
    .filter((page) => page !== '' && existsSync(join(checkout, page)))
    .map((page) => ({ page, markdown: read(page) }))

  const seen = new Set<string>()
  const unseen = (programs: Program[]): Program[] => programs.filter(({ code }) => !seen.has(code) && seen.add(code))
  return [...entries, ...files].map(({ page, markdown }) => {
    const { programs, browserPrograms, transcripts } = examplesIn(markdown)
    return { page, markdown, programs: unseen(programs), browserPrograms: unseen(browserPrograms), transcripts }
  })
}
