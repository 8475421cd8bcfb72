// npm run docs [-- <package>...]: copies each entry's example into its README, and lists the comments that are missing.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { packagesNamed } from './arguments.ts'
import { currentReadme, documentationGaps } from './package-docs.ts'

const packages = packagesNamed(process.argv.slice(2))
for (const own of packages) writeFileSync(join(own.directory, 'README.md'), currentReadme(own))

const gaps = await documentationGaps(packages)
console.log(gaps.length > 0 ? gaps.join('\n') : 'Nothing lacks a comment.')
process.exitCode = gaps.length > 0 ? 1 : 0
