import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'

export interface Manifest {
  readonly name: string
  readonly version: string
  readonly description?: string
  readonly exports?: Record<string, unknown>
  readonly imports?: Record<string, unknown>
  readonly dependencies?: Record<string, string>
  readonly optionalDependencies?: Record<string, string>
  readonly peerDependencies?: Record<string, string>
}

export interface Package {
  readonly layer: string
  /** Without the scope. */
  readonly name: string
  readonly directory: string
  readonly manifest: Manifest
}

export function workspacePackages(checkout: string = root): Package[] {
  const home = join(checkout, 'packages')
  return readdirSync(home).flatMap((layer) =>
    readdirSync(join(home, layer)).flatMap((name) => {
      const directory = join(home, layer, name)
      const path = join(directory, 'package.json')
      return existsSync(path) ? [{ layer, name, directory, manifest: JSON.parse(readFileSync(path, 'utf8')) }] : []
    }),
  )
}

/** Paths from the package's directory, with forward slashes. */
export function sourceFiles({ directory }: Package): string[] {
  return readdirSync(join(directory, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => `src/${path.replaceAll('\\', '/')}`)
}

export interface EntryPoint {
  readonly specifier: string
  /** From the package's directory; for Node, where that differs. */
  readonly source: string
}

/** The source files that a target in `exports` or `imports` leads to, under any condition. */
export function sourcesOf(target: unknown): string[] {
  const matches = JSON.stringify(target ?? null).matchAll(/"hashloom-source":"\.\/([^"]+\.ts)"/g)
  return Array.from(matches, (match) => match[1]!)
}

/** The packages that one needs when it runs, with their ranges. */
export function installedWith({
  dependencies,
  optionalDependencies,
  peerDependencies,
}: Manifest): Record<string, string> {
  return { ...dependencies, ...optionalDependencies, ...peerDependencies }
}

export function entryPoints({ manifest }: Package): EntryPoint[] {
  return Object.entries(manifest.exports ?? {}).flatMap(([path, target]) => {
    const [source] = sourcesOf(target)
    return source === undefined ? [] : [{ specifier: manifest.name + path.slice(1), source }]
  })
}

/** A path that only Hashloom's own packages import, and that any release may change. */
export function isInternal(specifier: string): boolean {
  return specifier.split('/').includes('internal')
}

export function publicEntryPoints(own: Package): EntryPoint[] {
  return entryPoints(own).filter(({ specifier }) => !isInternal(specifier))
}

/** The packages and those of the workspace that installing them installs. */
export function withDependencies(names: readonly string[], all: readonly Package[]): Package[] {
  const found = new Set(all.filter(({ name }) => names.includes(name)))
  for (const { manifest } of found) {
    for (const other of all) if (other.manifest.name in (manifest.dependencies ?? {})) found.add(other)
  }
  return [...found]
}
