// npm run docs [-- <package>...]: copies each entry's example into its README, and lists the comments that are missing.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { workspacePackages } from '../checks/packages.ts'
import { currentReadme, documentationGaps } from './package-docs.ts'

const all = workspacePackages()
const names = process.argv.slice(2)
const unknown = names.filter((wanted) => !all.some(({ name }) => name === wanted))
if (unknown.length > 0) {
  console.error(`there is no package ${unknown.join(' or ')}; name one by its folder, such as clock`)
  process.exit(1)
}
const packages = all.filter(({ name }) => names.length === 0 || names.includes(name))
for (const own of packages) writeFileSync(join(own.directory, 'README.md'), currentReadme(own))

const gaps = await documentationGaps(packages)
console.log(gaps.length > 0 ? gaps.join('\n') : 'Nothing lacks a comment.')
process.exitCode = gaps.length > 0 ? 1 : 0
