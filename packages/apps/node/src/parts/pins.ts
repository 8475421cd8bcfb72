import type { PathLike } from '@hashloom/dag'
import type { AbortOptions } from '@hashloom/interface'
import type { ListOptions, Pins } from '@hashloom/pins'
import { checkProtection } from '@hashloom/protection'
import { forgetAbsent } from '@hashloom/scopes'
import type { CID } from 'multiformats/cid'
import type { HashloomNode } from '../api/node.ts'
import type { GcOptions, NodePins } from '../api/pins.ts'
import type { Context, Shared } from '../context.ts'

export function pinLoader(context: Context<'reader' | 'announce'>): Shared['loadPins'] {
  const { codecs, hashers } = context.options
  return async () => {
    context.closing.throwIfAborted()
    const { createPins } = await import('@hashloom/pins')
    return createPins(context.repository, {
      codecs,
      hashers,
      session: (root) => context.reader(root, { store: false }),
      onPin: ({ cid }) => context.announce(cid),
    })
  }
}

export function pinsPart(
  context: Context<'loadPins' | 'resolvePath' | 'dag' | 'reading' | 'reader' | 'network' | 'checkDatabases'>,
): Pick<HashloomNode, 'pins' | 'gc' | 'verify' | 'usage'> {
  const { repository, loadPins: load } = context
  const { codecs, hashers, denylist } = context.options

  async function cidAt(input: PathLike, { signal }: AbortOptions = {}): Promise<CID> {
    const path = await context.resolvePath(input, { signal })
    if (path.segments.length === 0) return path.cid
    const { wholeBlock } = await import('@hashloom/dag')
    return wholeBlock(await context.dag.resolve(path, { signal }))
  }

  const pins: NodePins = {
    async add(path, options) {
      checkProtection('pins.add', options)
      const cid = await cidAt(path, options)
      await denylist?.check(cid)
      return (await load()).add(cid, options)
    },
    rm: async (path, options) => (await load()).rm(await cidAt(path, options), options),
    get: async (path, options) => (await load()).get(await cidAt(path, options), options),
    update: async (from, to, options) =>
      (await load()).update(await cidAt(from, options), await cidAt(to, options), options),
    ls: async function* (options?: ListOptions) {
      yield* (await load()).ls(options)
    } as Pins['ls'],
    async *verify(options) {
      yield* (await load()).verify(options)
    },
  }

  async function gc({ onRemove, ...options }: GcOptions = {}): Promise<{ removed: number }> {
    const { collectGarbage } = await import('@hashloom/pins')
    context.closing.throwIfAborted()
    const abort = { signal: options.signal }
    await (await import('./attachments-unlinked.ts')).releaseUnlinked(repository.datastore, abort)
    let removed = 0
    for await (const cid of collectGarbage(repository, { ...options, codecs, hashers, reading: context.reading })) {
      removed++
      await onRemove?.(cid)
    }
    await forgetAbsent(repository, abort)
    return { removed }
  }

  return {
    pins,
    gc,
    verify: async (options) => (await import('./pins-verify.ts')).verify(context, options),
    usage: async (options) => (await import('./pins-verify.ts')).usage(context, options),
  }
}
