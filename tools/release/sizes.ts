// Installs our packages and the peers, each in an empty project with the same installer, and prints what they take.
import { execFileSync } from 'node:child_process'
import { lstatSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { workspacePackages } from '../checks/packages.ts'
import { root } from '../testing/paths.ts'

const PROJECTS: Record<string, string>[] = [
  { '@hashloom/node': '*' },
  { '@hashloom/node': '*', '@hashloom/libp2p': '*' },
  { helia: '6.1.4' },
  { '@orbitdb/core': '4.0.0' },
  { '@orbitdb/core': '4.0.0', helia: '6.1.4' },
]
const overrides = Object.fromEntries(
  workspacePackages().map(({ name, manifest }) => [
    manifest.name,
    `file:${join(root, '.cache', 'tarballs', `hashloom-${name}-${manifest.version}.tgz`)}`,
  ]),
)

console.log('| Installed | Packages | MB |\n|---|--:|--:|')
for (const dependencies of PROJECTS) {
  const cwd = mkdtempSync(join(tmpdir(), 'hashloom-sizes-'))
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ dependencies }))
  writeFileSync(join(cwd, 'pnpm-workspace.yaml'), JSON.stringify({ overrides, ignoreScripts: true }))
  execFileSync('pnpm', ['install', '--no-frozen-lockfile', '--prefer-offline'], { cwd })
  const store = join(cwd, 'node_modules', '.pnpm')
  const packages = readdirSync(store).filter((name) => name.includes('@'))
  console.log(`| ${Object.keys(dependencies).join(' + ')} | ${packages.length} | ${Math.round(sizeOf(store) / 1e6)} |`)
  rmSync(cwd, { recursive: true })
}

function sizeOf(path: string): number {
  const stats = lstatSync(path)
  return stats.isDirectory() ? readdirSync(path).reduce((sum, name) => sum + sizeOf(join(path, name)), 0) : stats.size
}
