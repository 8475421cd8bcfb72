// The part of `npm run lint` that the linter cannot do.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'
import { fileCycles, packageCycles } from './cycles.ts'
import { brokenRules } from './import-rules.ts'
import { sourceFiles, workspacePackages } from './packages.ts'
import { internalImports, privateContracts } from './public-only.ts'

const read = (...path: string[]): string => readFileSync(join(...path), 'utf8')

/** Every program below a folder of the checkout, but for what is built or installed. */
function programsIn(folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`
    if (entry.isDirectory()) return /^(node_modules|dist|\..*)$/.test(entry.name) ? [] : programsIn(path)
    return /\.(ts|m?js)$/.test(entry.name) ? [path] : []
  })
}

const packages = workspacePackages()
const problems = packageCycles(packages)
for (const own of packages) {
  const files = new Map(sourceFiles(own).map((path) => [path, read(own.directory, path)]))
  problems.push(...brokenRules(own, packages, files), ...privateContracts(own, files), ...fileCycles(own, files))
}
for (const path of ['packages', 'tools', 'docs'].flatMap(programsIn)) {
  problems.push(...internalImports(path, read(root, path), packages))
}
if (/tarball: /.test(read(root, 'pnpm-lock.yaml'))) {
  problems.push('pnpm-lock.yaml names a download address, so it would not work with another registry')
}

for (const problem of problems) console.error(problem)
process.exitCode = problems.length > 0 ? 1 : 0
