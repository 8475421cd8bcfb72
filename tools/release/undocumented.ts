// Finds what the API reference would show without a doc comment.
import { type Class, parseSync, type Statement, type TSInterfaceDeclaration } from 'oxc-parser'

interface Named {
  readonly name: string
  readonly documented: boolean
}

export interface Declared extends Named {
  readonly exported: boolean
  /** The names that an interface or class extends or implements. */
  readonly bases: readonly string[]
  readonly members: readonly Named[]
}

/** The top-level declarations in the result of `bundledDeclarations`. */
export function declaredIn(bundle: string): Declared[] {
  const { program, comments, module } = parseSync('bundle.d.ts', bundle)
  const exported = new Set(
    module.staticExports.flatMap(({ entries }) => entries.map(({ localName }) => localName.name)),
  )
  const afterDocComments = new Set(
    comments
      .filter(({ type, value }) => type === 'Block' && /^\*[\s*]*[^\s*]/.test(value))
      .map(({ end }) => end + bundle.slice(end).search(/\S/)),
  )
  const text = ({ start, end }: { start: number; end: number }): string => bundle.slice(start, end)

  function membersOf({ body }: Class | TSInterfaceDeclaration): Named[] {
    return body.body.flatMap((member) => {
      if (!('key' in member) || member.key.type === 'PrivateIdentifier') return []
      if ('accessibility' in member && member.accessibility === 'private') return []
      if ('kind' in member && member.kind === 'constructor') return []
      return { name: text(member.key), documented: afterDocComments.has(member.start) }
    })
  }

  function shapes(statement: Statement): Pick<Declared, 'name' | 'bases' | 'members'>[] {
    switch (statement.type) {
      case 'ExportNamedDeclaration':
        return statement.declaration ? shapes(statement.declaration) : []
      case 'TSInterfaceDeclaration': {
        const bases = statement.extends.map(({ expression }) => text(expression))
        return [{ name: statement.id.name, bases, members: membersOf(statement) }]
      }
      case 'ClassDeclaration': {
        const bases = [statement.superClass, ...(statement.implements ?? []).map(({ expression }) => expression)]
        return [
          { name: statement.id!.name, bases: bases.filter((base) => !!base).map(text), members: membersOf(statement) },
        ]
      }
      case 'VariableDeclaration':
        return statement.declarations.map(({ id }) => ({ name: text(id).split(':')[0]!, bases: [], members: [] }))
      case 'TSDeclareFunction':
      case 'TSTypeAliasDeclaration':
        return [{ name: statement.id!.name, bases: [], members: [] }]
      default:
        return []
    }
  }

  return program.body.flatMap((statement) =>
    shapes(statement).map((shape) => ({
      ...shape,
      // The bundler numbers names that collide.
      name: shape.name.replace(/\$\d+$/, ''),
      bases: shape.bases.map((base) => base.replace(/\$\d+$/, '')),
      exported: exported.has(shape.name),
      documented: afterDocComments.has(statement.start),
    })),
  )
}

/**
 * The exported names, and the members of interfaces and classes, that have no doc comment: `Name`, `Name.member`.
 * One comment serves all overloads. A member needs none if a base among `everywhere` has it, as editors show that one.
 */
export function undocumented(declared: readonly Declared[], everywhere: readonly Declared[] = declared): string[] {
  const inherits = (heir: Declared, member: string, seen = [heir]): boolean =>
    everywhere
      .filter((base) => heir.bases.includes(base.name) && !seen.includes(base))
      .some((base) => base.members.some(({ name }) => name === member) || inherits(base, member, [...seen, base]))
  const lacks = (all: readonly Named[], wanted: string): boolean =>
    !all.some(({ name, documented }) => name === wanted && documented)

  const names = declared.flatMap((one) => [
    ...(one.exported && lacks(declared, one.name) ? [one.name] : []),
    ...one.members
      .filter(({ name }) => lacks(one.members, name) && !inherits(one, name))
      .map(({ name }) => `${one.name}.${name}`),
  ])
  return [...new Set(names)]
}
