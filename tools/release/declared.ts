// Reads the names, members and doc comments out of a module of declarations.
import { type Class, parseSync, type Span, type Statement, type TSInterfaceDeclaration } from 'oxc-parser'

export interface Named {
  readonly name: string
  readonly documented: boolean
}

export interface Declared extends Named {
  /** The name in the module, which has a number after it if two collided. */
  readonly local: string
  readonly exportedAs: readonly string[]
  /** A class is both a type and a value. */
  readonly kind: 'type' | 'value' | 'class'
  /** Of a type or class that has any. `text` includes the angle brackets. */
  readonly typeParameters?: { readonly text: string; readonly names: readonly string[] }
  /** The names that an interface or class extends or implements, or that a type is the intersection of. */
  readonly bases: readonly string[]
  readonly members: readonly Named[]
}

type Shape = Pick<Declared, 'local' | 'kind'> & Partial<Declared>

const withoutNumber = (local: string): string => local.replace(/\$\d+$/, '')

/** The top-level declarations in a text from `publicDeclarations`. */
export function declaredIn(bundle: string): Declared[] {
  const { program, comments, module } = parseSync('bundle.d.ts', bundle)
  const exports = module.staticExports.flatMap(({ entries }) => entries)
  const afterDocComments = new Set(
    comments
      .filter(({ type, value }) => type === 'Block' && /^\*[\s*]*[^\s*]/.test(value))
      .map(({ end }) => end + bundle.slice(end).search(/\S/)),
  )
  const text = ({ start, end }: Span): string => bundle.slice(start, end)

  function membersOf({ body }: Class | TSInterfaceDeclaration): Named[] {
    return body.body.flatMap((member) => {
      if (!('key' in member) || member.key.type === 'PrivateIdentifier') return []
      if ('accessibility' in member && member.accessibility === 'private') return []
      if ('kind' in member && member.kind === 'constructor') return []
      return { name: text(member.key), documented: afterDocComments.has(member.start) }
    })
  }

  function typeShape({ id, typeParameters: list }: Pick<Class, 'id' | 'typeParameters'>, bases: Span[]): Shape {
    const typeParameters = list ? { text: text(list), names: list.params.map(({ name }) => name.name) } : undefined
    const names = bases.map((base) => withoutNumber(text(base).split('<')[0]!))
    return { local: id!.name, kind: 'type', typeParameters, bases: names }
  }

  function shapes(node: Statement): Shape[] {
    switch (node.type) {
      case 'ExportNamedDeclaration':
        return node.declaration ? shapes(node.declaration) : []
      case 'TSInterfaceDeclaration':
        return [{ ...typeShape(node, node.extends), members: membersOf(node) }]
      case 'ClassDeclaration': {
        const bases = [...(node.superClass ? [node.superClass] : []), ...(node.implements ?? [])]
        return [{ ...typeShape(node, bases), kind: 'class', members: membersOf(node) }]
      }
      case 'TSTypeAliasDeclaration':
        return [typeShape(node, node.typeAnnotation.type === 'TSIntersectionType' ? node.typeAnnotation.types : [])]
      case 'VariableDeclaration':
        return node.declarations.map(({ id }) => ({ local: text(id).split(':')[0]!, kind: 'value' }))
      case 'TSDeclareFunction':
        return [{ local: node.id!.name, kind: 'value' }]
      default:
        return []
    }
  }

  return program.body.flatMap((statement) =>
    shapes(statement).map((shape) => ({
      bases: [],
      members: [],
      ...shape,
      name: withoutNumber(shape.local),
      exportedAs: exports.filter(({ localName }) => localName.name === shape.local).map((one) => one.exportName.name!),
      documented: afterDocComments.has(statement.start),
    })),
  )
}

/** The members of the declarations with these names, and those that they inherit. */
export function memberNames(owners: readonly string[], everywhere: readonly Declared[]): string[] {
  const names = new Set(owners)
  const members: string[] = []
  for (const owner of names) {
    for (const found of everywhere.filter(({ name }) => name === owner)) {
      members.push(...found.members.map(({ name }) => name))
      for (const base of found.bases) names.add(base)
    }
  }
  return members
}
