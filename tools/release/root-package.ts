// The package `hashloom` is the node and the command line in one, and installs with no `@hashloom/*` package published.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type Manifest, withDependencies, workspacePackages } from '../checks/packages.ts'
import { root } from '../testing/paths.ts'

/** `node` loads `ipns` only if it is installed. */
const CARRIED = ['node', 'ipns']

type Dependencies = Pick<Manifest, 'dependencies' | 'optionalDependencies'>

/** What the root's package.json has to declare: the libraries of the packages that it carries. */
export function rootDependencies(): Dependencies {
  const workspace = readFileSync(join(root, 'pnpm-workspace.yaml'), 'utf8')
  const inCatalog = (name: string): string => new RegExp(`^  "?${name}"?: (.+)$`, 'm').exec(workspace)![1]!
  const carried = withDependencies(CARRIED, workspacePackages())
  const libraries = (field: keyof Dependencies): Record<string, string> =>
    Object.fromEntries(
      carried
        .flatMap(({ manifest }) => Object.entries(manifest[field] ?? {}))
        .filter(([name]) => !name.startsWith('@hashloom/'))
        .map(([name, range]) => [name, range === 'catalog:' ? inCatalog(name) : range])
        .sort(),
    )
  return { dependencies: libraries('dependencies'), optionalDependencies: libraries('optionalDependencies') }
}

/** Fills `dist/` from the built packages. They are copied as they are, so they find each other as usual. */
export function assembleRootPackage(): void {
  const all = workspacePackages()
  const dist = join(root, 'dist')
  rmSync(dist, { recursive: true, force: true })
  for (const { directory, manifest } of withDependencies(CARRIED, all)) {
    const target = join(dist, 'node_modules', manifest.name)
    cpSync(join(directory, 'dist'), join(target, 'dist'), { recursive: true, filter: (path) => !path.endsWith('.map') })
    const { name, version, exports, imports } = manifest
    const kept = { name, version, type: 'module', sideEffects: false, exports, imports }
    const text = JSON.stringify(kept, (key, value) => (key === 'hashloom-source' ? undefined : value), 2)
    writeFileSync(join(target, 'package.json'), `${text}\n`)
  }
  for (const name of ['index.js', 'index.d.ts']) writeFileSync(join(dist, name), "export * from '@hashloom/node'\n")

  const cli = all.find(({ name }) => name === 'cli')!.directory
  mkdirSync(join(dist, 'cli'))
  for (const part of ['bin', 'dist']) {
    cpSync(join(cli, part), join(dist, 'cli', part), { recursive: true, filter: (path) => basename(path) !== 'cache' })
  }
}
