// Asks the type checker whether every program that was correct for one set of declarations is correct for another.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseSync, type TSSignature, Visitor } from 'oxc-parser'
import { root } from '../testing/paths.ts'
import type { Declarations } from './declarations.ts'
import { type Declared, declaredIn, memberNames } from './declared.ts'
import { applyEdits, type Edit } from './edits.ts'

type Side = 'before' | 'after'

const renamed = (side: Side, specifier: string): string => specifier.replace('@hashloom/', `${side}/`)

/**
 * The text in a form in which the checker compares it strictly, and by shape alone. Methods become properties, since
 * the parameters of methods are compared loosely. Private members go, since they make every class unlike any other.
 */
function comparable(side: Side, text: string, isCut: (owner: string, member: string) => boolean): string {
  const edits: Edit[] = []
  const nameOf = (member: TSSignature): string => ('key' in member ? text.slice(member.key.start, member.key.end) : '')
  function rewrite(members: readonly TSSignature[], owner = ''): void {
    for (const member of members) {
      const overloaded = members.some((other) => other !== member && nameOf(other) === nameOf(member))
      if (isCut(owner, nameOf(member))) edits.push([member.start, member.end, ''])
      else if (member.type === 'TSMethodSignature' && member.kind === 'method' && !overloaded) {
        const signature = member.key.end + text.slice(member.key.end).search(/[<(]/)
        edits.push([signature, signature, ': '], [member.returnType!.start, member.returnType!.start + 1, ' =>'])
      }
    }
  }
  new Visitor({
    TSInterfaceDeclaration: ({ id, body }) => rewrite(body.body, id.name.replace(/\$\d+$/, '')),
    TSTypeLiteral: ({ members }) => rewrite(members),
    // The checker pairs the type parameters of two methods by inference, which fails for the `Api` of `open` even when
    // both sides are the same. So both get one fixed type for it.
    TSMethodSignature({ typeParameters, end }) {
      const start = typeParameters?.end ?? end
      for (const { index } of text.slice(start, end).matchAll(/\bApi\b/g)) {
        edits.push([start + index, start + index + 'Api'.length, '{ api: true }'])
      }
    },
  }).visit(parseSync('bundle.d.ts', text).program)

  return applyEdits(text, edits)
    .replace(/^\s*(#private|private (?!constructor).*);$/gm, '')
    .replaceAll('"@hashloom/', `"${side}/`)
}

/** Lines that compile only if today's export, in the module `after`, can stand in for `old`. Each ends with its claim. */
function claims(old: Declared, exported: string): string[] {
  const { local, kind, typeParameters } = old
  const lines = kind === 'type' ? [] : [`after.${exported} satisfies typeof ${local} // ${exported} is used as before`]
  if (kind === 'value') return lines
  const [parameters, names] = typeParameters ? [typeParameters.text, `<${typeParameters.names.join()}>`] : ['', '']
  const [was, is] = [local + names, `after.${exported}${names}`]
  const fits = (from: string, to: string, claim: string): string =>
    `void function ${parameters.replace(/\s+/g, ' ')}(value: ${from}): ${to} { return value } // ${claim}`
  lines.push(fits(`keyof ${was}`, `keyof ${is}`, `${exported} has all its members`))
  // Instances of a class are made only by the class, and options are only read by Hashloom.
  if (kind === 'type') lines.push(fits(was, is, `a user's own ${exported} still fits`))
  if (!exported.endsWith('Options')) lines.push(fits(is, was, `${exported} gives all that it gave`))
  return lines
}

/**
 * The ways in which `after` breaks a program written for `before`, with the checker's reasons. Only the interfaces in
 * `mayGrow` may gain members that are not optional; for one that had no name, list each as `Owner.member`. `scratch` is
 * an empty folder.
 */
export function typeBreaks(
  before: readonly Declarations[],
  after: readonly Declarations[],
  mayGrow: readonly string[],
  scratch: string,
): string[] {
  const gone = before.filter(({ specifier }) => !after.some((entry) => entry.specifier === specifier))
  if (gone.length > 0) return gone.map(({ specifier }) => `${specifier} is gone`)

  const everywhere = before.flatMap(({ text }) => declaredIn(text))
  const isNew = (owner: string, member: string): boolean =>
    mayGrow.includes(`${owner}.${member}`) ||
    (mayGrow.includes(owner) && !memberNames([owner], everywhere).includes(member))
  const files = new Map<string, string>()
  const paths: Record<string, string[]> = {}
  function write(side: Side, { specifier, directory }: Declarations, text: string): void {
    const folder = renamed(side, specifier)
    const libraries = join(directory, 'node_modules')
    mkdirSync(join(scratch, folder), { recursive: true })
    if (existsSync(libraries)) symlinkSync(libraries, join(scratch, folder, 'node_modules'))
    writeFileSync(join(scratch, folder, 'index.mts'), text)
    if (side === 'before') files.set(`${folder}/index.mts`, text)
    paths[folder] = [`./${folder}/index.mts`]
  }
  for (const entry of after) write('after', entry, comparable('after', entry.text, isNew))
  for (const entry of before) {
    const lines = declaredIn(entry.text).flatMap((old) => old.exportedAs.flatMap((name) => claims(old, name)))
    const head = `import * as after from '${renamed('after', entry.specifier)}'`
    write('before', entry, [comparable('before', entry.text, () => false), head, ...lines].join('\n'))
  }

  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
    paths,
  }
  writeFileSync(join(scratch, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [...files.keys()] }))
  const tsc = spawnSync(join(root, 'node_modules/.bin/tsc'), ['--pretty', 'false'], { cwd: scratch, encoding: 'utf8' })
  if (tsc.status === 0) return []
  // TS2842 is about a parameter's pattern, which means nothing in a declaration.
  const errors = `${tsc.error ?? ''}${tsc.stdout}${tsc.stderr}`
    .split(/\n(?=\S)/)
    .filter((error) => !error.includes('TS2842'))
  return errors
    .map((error) => error.replaceAll(`${scratch}/`, ''))
    .map((error) =>
      error.replace(/^(\S+)\((\d+),\d+\): error TS\d+:/, (place, file: string, line: string) => {
        const claim = files.get(file)?.split('\n')[Number(line) - 1]?.split(' // ')[1]
        return claim ? `${file.slice('before/'.length, -'/index.mts'.length)}: it is not true that ${claim}:` : place
      }),
    )
}
