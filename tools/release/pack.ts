// Makes the tarball of every package, and of the root, in .cache/tarballs/.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'
import { assembleRootPackage } from './root-package.ts'

const tarballs = join(root, '.cache', 'tarballs')
rmSync(tarballs, { recursive: true, force: true })
mkdirSync(tarballs, { recursive: true })
assembleRootPackage()
const pack = ['--recursive', '--include-workspace-root', 'pack', '--pack-destination', tarballs]
execFileSync('pnpm', pack, { cwd: root, maxBuffer: 1 << 28 })
console.log(`${readdirSync(tarballs).length} tarballs are in ${tarballs}`)
