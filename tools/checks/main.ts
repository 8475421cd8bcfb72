// The part of `npm run lint` that the linter cannot do.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'
import { brokenRules } from './import-rules.ts'
import { sourceFiles, workspacePackages } from './packages.ts'

const packages = workspacePackages()
const problems = packages.flatMap((own) => {
  const files = sourceFiles(own).map((path) => [path, readFileSync(join(own.directory, path), 'utf8')] as const)
  return brokenRules(own, packages, new Map(files))
})
if (/tarball: /.test(readFileSync(join(root, 'pnpm-lock.yaml'), 'utf8'))) {
  problems.push('pnpm-lock.yaml names a download address, so it would not work with another registry')
}

for (const problem of problems) console.error(problem)
process.exitCode = problems.length > 0 ? 1 : 0
