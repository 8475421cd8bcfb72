import { immutablePath, parseContentPath } from '@hashloom/dag/paths'
import type { AbortOptions, Denylist, Names } from '@hashloom/interface'
import type { NodeDag } from '../api/dag.ts'
import type { Shared } from '../context.ts'
import type { DagContext } from './dag-methods.ts'

export function dagPart(context: DagContext): NodeDag {
  let loading: Promise<NodeDag> | undefined
  function load(): Promise<NodeDag> {
    context.closing.throwIfAborted()
    loading ??= import('./dag-methods.ts').then(({ dagMethods }) => dagMethods(context))
    return loading
  }
  return {
    put: async (value, options) => (await load()).put(value, options),
    get: async (path, options) => (await load()).get(path, options),
    resolve: async (path, options) => (await load()).resolve(path, options),
    stat: async (path, options) => (await load()).stat(path, options),
    import: async (car, options) => (await load()).import(car, options),
    importAll: async (cars, options) => (await load()).importAll(cars, options),
    async *tree(path, options) {
      yield* (await load()).tree(path, options)
    },
    async *export(paths, options) {
      yield* (await load()).export(paths, options)
    },
  }
}

export function pathResolver(names: Names, denylist?: Denylist): Shared['resolvePath'] {
  const resolveName = async (name: string, options: AbortOptions): Promise<string> =>
    (await names.resolve(name, options)).path
  return async (input, { signal } = {}) => {
    const given = parseContentPath(input)
    if (given.namespace === 'ipns') await denylist?.check(given.name, given.segments)
    const path = await immutablePath(given, { resolveName, signal })
    // A bare CID is checked when its block is read, so that a denied one can still be unpinned.
    if (path.segments.length > 0) await denylist?.check(path.cid, path.segments)
    return path
  }
}
