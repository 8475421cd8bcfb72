import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { debianFile, debianProgram } from './debian.ts'
import { once, run } from './install.ts'

const VERSION = '2.4.3'

export const canMount: boolean = process.platform === 'linux' && process.getuid?.() === 0 && existsSync('/dev/fuse')

/** The folder of `@cocalc/fuse-native`, compiled on first use. The workspace runs no install script, so it cannot do that. */
export function fuseBinding(): string {
  debianProgram('fusermount', 'fuse3')
  debianProgram('pkg-config', 'pkg-config')
  debianProgram('g++', 'g++')
  debianProgram('make', 'make')
  debianFile('/usr/include/fuse.h', 'libfuse-dev')
  const directory = once(`fuse-native-${VERSION}`, (cwd) => {
    mkdirSync(cwd)
    writeFileSync(join(cwd, 'package.json'), JSON.stringify({ dependencies: { '@cocalc/fuse-native': VERSION } }))
    run('npm', ['install', '--ignore-scripts=false', '--no-audit', '--no-fund'], { cwd })
  })
  return join(directory, 'node_modules/@cocalc/fuse-native')
}
