import type { PathLike } from '@hashloom/dag'
import type { AbortOptions } from '@hashloom/interface'
import type { AddPinOptions, ListOptions, Pin, Pins } from '@hashloom/pins'
import type { CID } from 'multiformats/cid'
import type { NodeContext, Part } from '../context.ts'
import type { VerifyOptions, VerifyReport } from './pins-verify.ts'

export type PinsPartOptions = object

/** As `Pins`, with a content path wherever that takes a CID. */
export interface NodePins extends Pick<Pins, 'ls' | 'verify'> {
  add(path: PathLike, options?: AddPinOptions): Promise<Pin>
  rm(path: PathLike, options?: Parameters<Pins['rm']>[1]): Promise<Pin>
  update(from: PathLike, to: PathLike, options?: Parameters<Pins['update']>[2]): Promise<Pin>
  get(path: PathLike, options?: AbortOptions): Promise<Pin | undefined>
}

export interface GcOptions extends AbortOptions {
  /** Take a kept block whose codec is unknown to have no links. By default it stops the collection. */
  readonly ignoreUnknownCodecs?: boolean | undefined
  /** Hears of each deleted block, as a raw CID. The collection waits for it. */
  readonly onRemove?: ((cid: CID) => void | Promise<void>) | undefined
}

export interface PinsApi {
  readonly pins: NodePins
  /** Deletes the blocks that nothing keeps. It holds up no other work, in this process or another. */
  gc(options?: GcOptions): Promise<{ removed: number }>
  /** Hashes every block and checks every database's index. It reports damage rather than rejecting. */
  verify(options?: VerifyOptions): Promise<VerifyReport>
  /** Counts the stored blocks, and the direct and recursive pins. */
  usage(options?: AbortOptions): Promise<{ blocks: number; pins: number }>
}

export interface PinsShared {
  readonly pins: NodePins & Pick<Pins, 'record'>
  onPin(pin: Pin): void
}

export async function pinsPart(context: NodeContext): Promise<Part<PinsApi, PinsShared>> {
  const { repository } = context
  const { codecs, hashers } = context.options
  const onPin = ({ cid }: Pin): void => context.announce(cid)

  async function load(): Promise<Pins> {
    context.closing.throwIfAborted()
    const { createPins } = await import('@hashloom/pins')
    return createPins(repository, { codecs, hashers, session: (root) => context.reader(root, { store: false }), onPin })
  }

  async function cidAt(input: PathLike, { signal }: AbortOptions = {}): Promise<CID> {
    const path = await context.resolvePath(input, { signal })
    if (path.segments.length === 0) return path.cid
    const { wholeBlock } = await import('@hashloom/dag/internal/links')
    return wholeBlock(await context.node.dag.resolve(path, { signal }))
  }

  const pins: NodePins = {
    add: async (path, options) => (await load()).add(await cidAt(path, options), options),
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
    let removed = 0
    for await (const cid of collectGarbage(repository, { ...options, codecs, hashers, reading: context.reading })) {
      removed++
      await onRemove?.(cid)
    }
    return { removed }
  }

  return {
    api: {
      pins,
      gc,
      verify: async (options) => (await import('./pins-verify.ts')).verify(context, options),
      usage: async (options) => (await import('./pins-verify.ts')).usage(context, options),
    },
    shared: { pins: { ...pins, record: async (cid, options) => (await load()).record(cid, options) }, onPin },
  }
}
