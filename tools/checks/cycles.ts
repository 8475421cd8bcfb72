// No file leads back to itself through its imports, and no package through its dependencies.
import { posix } from 'node:path'
import { entryPoints, installedWith, type Package, sourcesOf } from './packages.ts'
import { sourceFacts } from './source-facts.ts'

type Graph = ReadonlyMap<string, readonly string[]>

/** Imports of types count, and so do those that are loaded later: a reader has to follow them all the same. */
export function fileCycles(own: Package, files: ReadonlyMap<string, string>): string[] {
  function targets(from: string, specifier: string): string[] {
    if (specifier.startsWith('.')) return [posix.join(posix.dirname(from), specifier)]
    if (specifier.startsWith('#')) return sourcesOf(own.manifest.imports?.[specifier])
    return entryPoints(own).flatMap((entry) => (entry.specifier === specifier ? [entry.source] : []))
  }
  const graph = new Map<string, string[]>()
  for (const [path, text] of files) {
    graph.set(
      path,
      sourceFacts(path, text).imports.flatMap(({ specifier }) => targets(path, specifier)),
    )
  }
  return cycles(graph).map((cycle) => `packages/${own.layer}/${own.name}: a cycle of files: ${cycle.join(' → ')}`)
}

export function packageCycles(all: readonly Package[]): string[] {
  const graph = new Map(all.map(({ manifest }) => [manifest.name, Object.keys(installedWith(manifest))]))
  return cycles(graph).map((cycle) => `a cycle of packages: ${cycle.join(' → ')}`)
}

/** The shortest cycle through each node that no earlier one passes through. */
function cycles(graph: Graph): string[][] {
  const found: string[][] = []
  for (const start of graph.keys()) {
    if (found.some((cycle) => cycle.includes(start))) continue
    const cycle = wayBack(graph, start)
    if (cycle !== undefined) found.push(cycle)
  }
  return found
}

/** Breadth first: iterating a Map also visits what is added meanwhile. */
function wayBack(graph: Graph, start: string): string[] | undefined {
  const ways = new Map([[start, [start]]])
  for (const [node, way] of ways) {
    for (const next of graph.get(node) ?? []) {
      if (next === start) return [...way, start]
      if (!ways.has(next)) ways.set(next, [...way, next])
    }
  }
  return undefined
}
