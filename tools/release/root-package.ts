// The package `hashloom` holds the command line and every other package, each as a subpath. It is what a git install
// gives, so it needs no `@hashloom/*` package to be published.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { parseSync } from 'oxc-parser'
import { type Package, publicEntryPoints, workspacePackages } from '../checks/packages.ts'
import { root } from '../testing/paths.ts'

const FIELDS = ['dependencies', 'optionalDependencies', 'peerDependencies'] as const

/** What the root's package.json has to declare: the libraries of all the packages. */
export function rootDependencies(): Record<string, Record<string, string>> {
  const workspace = readFileSync(join(root, 'pnpm-workspace.yaml'), 'utf8')
  const inCatalog = (name: string): string => new RegExp(`^  "?${name}"?: (.+)$`, 'm').exec(workspace)![1]!
  function libraries(field: (typeof FIELDS)[number]): Record<string, string> {
    const ranges: Record<string, string> = {}
    for (const [name, given] of workspacePackages().flatMap(({ manifest }) => Object.entries(manifest[field] ?? {}))) {
      if (name.startsWith('@hashloom/')) continue
      const range = given === 'catalog:' ? inCatalog(name) : given
      if ((ranges[name] ?? range) !== range) {
        throw new Error(
          `packages ask for ${name} as ${ranges[name]} and as ${range}; put it in the workspace's catalog`,
        )
      }
      ranges[name] = range
    }
    return ranges
  }
  return Object.fromEntries(FIELDS.map((field) => [field, libraries(field)]))
}

/** The built package, as it is, so that the packages find each other as usual. */
function carry({ directory, manifest }: Package, target: string): void {
  cpSync(join(directory, 'dist'), join(target, 'dist'), { recursive: true, filter: (path) => !path.endsWith('.map') })
  const { name, version, exports, imports } = manifest
  const kept = { name, version, type: 'module', sideEffects: false, exports, imports }
  const text = JSON.stringify(kept, (key, value) => (key === 'hashloom-source' ? undefined : value), 2)
  writeFileSync(join(target, 'package.json'), `${text}\n`)
}

/** Makes `hashloom/<name>/…` of each public `@hashloom/<name>/…`. The root's `exports` lead into `subpaths`. */
function expose(own: Package, subpaths: string): void {
  for (const { specifier, source } of publicEntryPoints(own)) {
    const path = join(subpaths, specifier.replace('@hashloom/', ''))
    mkdirSync(dirname(path), { recursive: true })
    const { staticExports } = parseSync(source, readFileSync(join(own.directory, source), 'utf8')).module
    const values = staticExports.flatMap(({ entries }) => entries).filter(({ isType }) => !isType)
    // By name. Through `export *`, esbuild never initialises a module that is also loaded by `import()`, as `node` does.
    const names = new Set(values.map(({ exportName }) => exportName.name))
    writeFileSync(`${path}.js`, `export { ${[...names].join(', ')} } from '${specifier}'\n`)
    writeFileSync(`${path}.d.ts`, `export * from '${specifier}'\n`)
  }
  // Folders of data are copied, since `exports` may not lead into a `node_modules`.
  for (const [path, target] of Object.entries(own.manifest.exports ?? {})) {
    if (!path.endsWith('/*')) continue
    cpSync(join(own.directory, dirname(String(target))), join(subpaths, own.name, dirname(path)), { recursive: true })
  }
}

/** Fills `dist/` from the built packages. */
export function assembleRootPackage(): void {
  const dist = join(root, 'dist')
  rmSync(dist, { recursive: true, force: true })
  for (const own of workspacePackages()) {
    if (own.name === 'cli') {
      const filter = (path: string): boolean => basename(path) !== 'cache'
      for (const part of ['bin', 'dist'])
        cpSync(join(own.directory, part), join(dist, 'cli', part), { recursive: true, filter })
    } else {
      carry(own, join(dist, 'node_modules', own.manifest.name))
      expose(own, join(dist, 'subpaths'))
    }
  }
}
