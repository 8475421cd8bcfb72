import { HashloomError } from '@hashloom/interface'

export type ConfigTree = Record<string, unknown>

/** Settings under Kubo's keys, such as `Import.CidVersion`. Case does not matter in a key. */
export interface Config {
  /** Its file, if it has one. */
  readonly path?: string | undefined
  /** The whole of it, over the defaults, as it is now. */
  read(): ConfigTree
  /** Undefined if the key is absent or null. The type is taken on trust. */
  get<T = unknown>(key: string): T | undefined
  /** `undefined` removes the key. */
  set(key: string, value: unknown): Promise<void>
  /** Changes the tree in place, or returns a new one, with no other writer in between. */
  update(change: (tree: ConfigTree) => ConfigTree | undefined): Promise<void>
}

export function isTree(value: unknown): value is ConfigTree {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function nameIn(tree: ConfigTree, name: string): string | undefined {
  if (Object.hasOwn(tree, name)) return name
  return Object.keys(tree).find((each) => each.toLowerCase() === name.toLowerCase())
}

/** Undefined if the key is absent. */
export function valueAt(tree: ConfigTree, key: string): unknown {
  let value: unknown = tree
  for (const part of key.split('.')) {
    const name = isTree(value) ? nameIn(value, part) : undefined
    if (name === undefined) return undefined
    value = (value as ConfigTree)[name]
  }
  return value
}

export function setValueAt(tree: ConfigTree, key: string, value: unknown): void {
  const parts = key.split('.')
  if (parts.some((part) => part === '' || part === '__proto__')) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(key)} is not a configuration key`)
  }
  let section = tree
  for (const [index, part] of parts.entries()) {
    const known = nameIn(section, part)
    const name = known ?? part
    if (index === parts.length - 1) {
      if (value === undefined) delete section[name]
      else section[name] = value
      return
    }
    if (known === undefined || section[name] === null) section[name] = {}
    const next = section[name]
    if (!isTree(next)) {
      throw new HashloomError('ERR_INVALID', `cannot set ${key}: ${parts.slice(0, index + 1).join('.')} is not a map`)
    }
    section = next
  }
}

/** `tree` with every key of `defaults` that it lacks. A key that both have is spelled as in `defaults`. */
export function overDefaults(defaults: ConfigTree, tree: ConfigTree): ConfigTree {
  const given = Object.entries(tree).map(([key, value]) => {
    const name = nameIn(defaults, key)
    const fallback = name === undefined ? undefined : defaults[name]
    return [name ?? key, isTree(fallback) && isTree(value) ? overDefaults(fallback, value) : value]
  })
  return { ...defaults, ...Object.fromEntries(given) }
}

export function configOver(store: Pick<Config, 'path' | 'read' | 'update'>): Config {
  return {
    ...store,
    get: <T>(key: string) => (valueAt(store.read(), key) ?? undefined) as T | undefined,
    set: (key, value) => store.update((tree) => void setValueAt(tree, key, value)),
  }
}
