// What each package has to say for itself: a purpose and an example in its entry, and a comment on each public name.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type Package, publicEntryPoints, workspacePackages } from '../checks/packages.ts'
import { openingComment } from '../testing/examples.ts'
import { publicDeclarations } from './declarations.ts'
import { type Declared, declaredIn, memberNames, type Named } from './declared.ts'

const FIRST_PROGRAM = /^```(?:js|js browser|ts)\n[\s\S]*?^```$/m

const read = (own: Package, path: string): string => readFileSync(join(own.directory, path), 'utf8')

/** The first runnable block after `@example` in the comment that opens `source`, with its fences. */
function exampleOf(source: string): string | undefined {
  return /^@example\b[\s\S]*?^(```js(?: browser)?\n[\s\S]*?^```)$/m.exec(openingComment(source))?.[1]
}

/** What the comment that opens an entry lacks. Only a package's main entry needs an example. */
export function entryGaps(source: string, main: boolean): string[] {
  const gaps = /^\s*[^\s@`]/.test(openingComment(source)) ? [] : ['open it with a doc comment that says what it is for']
  return main && exampleOf(source) === undefined ? [...gaps, 'give that comment an @example with a `js` block'] : gaps
}

/** The package's README, with the example of its main entry as its first program. */
export function currentReadme(own: Package): string {
  const main = publicEntryPoints(own).find(({ specifier }) => specifier === own.manifest.name)
  const example = main && exampleOf(read(own, main.source))
  const readme = read(own, 'README.md')
  if (example === undefined) return readme
  return FIRST_PROGRAM.test(readme) ? readme.replace(FIRST_PROGRAM, () => example) : `${readme}\n${example}\n`
}

/**
 * The exported names, and the members of interfaces and classes, that have no doc comment. One comment serves all
 * overloads. A member needs none if a base among `everywhere` has it, since editors show that one's.
 */
export function undocumented(declared: readonly Declared[], everywhere: readonly Declared[] = declared): string[] {
  const lacks = (all: readonly Named[], wanted: string): boolean =>
    !all.some(({ name, documented }) => name === wanted && documented)
  const names = declared.flatMap((one) => {
    const inherited = memberNames(one.bases, everywhere)
    const members = one.members.filter(({ name }) => lacks(one.members, name) && !inherited.includes(name))
    return [...(lacks(declared, one.name) ? one.exportedAs : []), ...members.map(({ name }) => `${one.name}.${name}`)]
  })
  return [...new Set(names)]
}

/** The comments that `packages` lack, in lines that start with the package's name. */
export async function documentationGaps(packages: readonly Package[]): Promise<string[]> {
  const used = ({ manifest: { name } }: Package): boolean =>
    packages.some(({ manifest }) => manifest.name === name || name in (manifest.dependencies ?? {}))
  const declared = new Map<string, Declared[]>()
  for (const own of workspacePackages().filter(used)) {
    declared.set(
      own.name,
      (await publicDeclarations(own)).flatMap(({ text }) => declaredIn(text)),
    )
  }
  const everywhere = [...declared.values()].flat()
  return packages.flatMap((own) => {
    const entries = publicEntryPoints(own).flatMap(({ specifier, source }) =>
      entryGaps(read(own, source), specifier === own.manifest.name).map((gap) => `${source}: ${gap}`),
    )
    const names = undocumented(declared.get(own.name)!, everywhere)
    const gaps = names.length > 0 ? [...entries, `no doc comment on ${names.join(', ')}`] : entries
    return gaps.map((gap) => `${own.name}: ${gap}`)
  })
}
