// Packages below `apps` meet only at what they promise to keep, which is what lets them depend on each other by ranges.
import { entryPoints, installedWith, isInternal, type Package } from './packages.ts'
import { sourceFacts } from './source-facts.ts'

/** What one package offers or asks for beyond public contracts. `files` is its source, as path and text. */
export function privateContracts(own: Package, files: ReadonlyMap<string, string>): string[] {
  if (own.layer === 'apps') return []
  const paths = entryPoints(own)
    .filter(({ specifier }) => isInternal(specifier))
    .map(({ specifier }) => `package.json: exports ${specifier}; make it public, or move it to who needs it`)
  const versions = Object.entries(installedWith(own.manifest))
    .filter(([name, range]) => name.startsWith('@hashloom/') && range !== 'workspace:^')
    .map(([name, range]) => `package.json: depends on ${name} as ${range}; write workspace:^`)
  const members = [...files]
    .filter(([, text]) => /\* @internal\b/.test(text))
    .map(([path]) => `${path}: marks a member @internal; make it public, or keep it out of the exported types`)
  return [...paths, ...versions, ...members].map((problem) => `packages/${own.layer}/${own.name}/${problem}`)
}

/** The imports in one file, which may be a test or a tool, of an `/internal` path of a package below `apps`. */
export function internalImports(path: string, text: string, all: readonly Package[]): string[] {
  if (!text.includes('/internal')) return []
  const below = all.filter(({ layer }) => layer !== 'apps')
  return sourceFacts(path, text)
    .imports.filter(({ specifier }) => isInternal(specifier))
    .filter(({ specifier }) => below.some(({ manifest }) => specifier.startsWith(`${manifest.name}/`)))
    .map(({ specifier }) => `${path}: imports ${specifier}, but only a package in apps may have such a path`)
}
