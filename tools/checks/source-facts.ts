import { type Expression, parseSync, Visitor } from 'oxc-parser'

export interface SourceFacts {
  readonly imports: readonly { readonly specifier: string; readonly typeOnly: boolean }[]
  /** Uses of names that only Node has. */
  readonly nodeGlobals: readonly string[]
  /** Top-level variables that can change. */
  readonly state: readonly string[]
}

const NODE_GLOBALS = ['Buffer', 'process']
const COLLECTIONS = ['Map', 'Set', 'WeakMap', 'WeakSet']

export function sourceFacts(path: string, text: string): SourceFacts {
  const { program, errors } = parseSync(path, text)
  if (errors.length > 0) throw new Error(`${path}: ${errors[0]!.message}`)
  const imports: { specifier: string; typeOnly: boolean }[] = []
  const nodeGlobals = new Set<string>()
  new Visitor({
    ImportDeclaration: ({ source, importKind }) =>
      imports.push({ specifier: source.value, typeOnly: importKind === 'type' }),
    ExportAllDeclaration: ({ source, exportKind }) =>
      imports.push({ specifier: source.value, typeOnly: exportKind === 'type' }),
    ExportNamedDeclaration({ source, exportKind }) {
      if (source) imports.push({ specifier: source.value, typeOnly: exportKind === 'type' })
    },
    TSImportType: ({ source }) => imports.push({ specifier: source.value, typeOnly: true }),
    ImportExpression({ source }) {
      if (source.type === 'Literal') imports.push({ specifier: String(source.value), typeOnly: false })
    },
    CallExpression({ callee, arguments: [first] }) {
      const requires = callee.type === 'CallExpression' ? callee.callee : callee
      if (
        requires.type === 'Identifier' &&
        /^(require|createRequire)$/.test(requires.name) &&
        first?.type === 'Literal'
      ) {
        imports.push({ specifier: String(first.value), typeOnly: false })
      }
    },
    MemberExpression({ object }) {
      if (object.type === 'Identifier' && NODE_GLOBALS.includes(object.name)) nodeGlobals.add(object.name)
    },
  }).visit(program)

  const state = program.body.flatMap((statement) => {
    const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement
    if (declaration?.type !== 'VariableDeclaration' || declaration.declare) return []
    return declaration.declarations
      .filter(({ init }) => declaration.kind !== 'const' || isEmptyCollection(init))
      .map(({ id }) => (id.type === 'Identifier' ? id.name : 'a pattern'))
  })
  return { imports, nodeGlobals: [...nodeGlobals], state }
}

/** One that starts empty is there to be filled. */
function isEmptyCollection(init: Expression | null): boolean {
  if (init?.type !== 'NewExpression' || init.callee.type !== 'Identifier') return false
  return COLLECTIONS.includes(init.callee.name) && init.arguments.length === 0
}
