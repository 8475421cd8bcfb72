import { parseCid } from '@hashloom/dag'
import {
  type AbortOptions,
  type BlockSession,
  type Change,
  type Condition,
  HashloomError,
  type Repository,
} from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { type HoldOptions, holdDag } from './hold.ts'
import { type IndirectPin, type ListOptions, listPins } from './list.ts'
import { during, type FormatOptions } from './reach.ts'
import { checkName, clearPin, decodePin, type Pin, pinKey, setPin } from './table.ts'
import { type PinStatus, verifyPins } from './verify-pins.ts'

/** What connects the pins to a network, and to formats beyond the built-in ones. */
export interface PinsOptions extends FormatOptions {
  /** Fetches and hashes the blocks under `root` that are not stored. Without it, only a whole DAG can be pinned. */
  readonly session?: ((root: CID) => BlockSession) | undefined
  /** Called after a pin has been committed. */
  readonly onPin?: ((pin: Pin) => void) | undefined
}

/** The kind and the name of a pin. */
export interface PinOptions extends AbortOptions {
  /** The default is true. */
  readonly recursive?: boolean | undefined
  /** Left out, a pin that exists keeps its name. */
  readonly name?: string | undefined
}

/** As `PinOptions`, with what bears on reading the blocks. */
export interface AddPinOptions extends PinOptions {
  /** Picks blocks that need not be read. A lease of the caller's must hold them, and all that they link to. */
  readonly skip?: ((cid: CID) => boolean) | undefined
  /** Hears how many blocks have been gone through so far. */
  readonly onProgress?: ((blocks: number) => void) | undefined
}

/** The roots that a repository keeps from collection. */
export interface Pins {
  /** Fetches what is missing, then pins. If it fails, nothing is pinned. */
  add(cid: CID | string, options?: AddPinOptions): Promise<Pin>
  /**
   * Pins without looking at the blocks, as after an import. The caller's lease must hold all of them until this
   * resolves.
   */
  record(cid: CID, options?: PinOptions): Promise<Pin>
  /** With `recursive: false`, a recursive pin is left and the call fails. */
  rm(cid: CID | string, options?: { readonly recursive?: boolean | undefined } & AbortOptions): Promise<Pin>
  /** Moves a recursive pin and its name in one commit, reading little more than what differs. */
  update(
    from: CID | string,
    to: CID | string,
    options?: { readonly unpin?: boolean | undefined } & AbortOptions,
  ): Promise<Pin>
  /** The direct or recursive pin of exactly this CID. */
  get(cid: CID | string, options?: AbortOptions): Promise<Pin | undefined>
  /** Recursive pins, then direct ones, then if they are asked for the blocks that only a recursive pin keeps. */
  ls(options?: ListOptions & { readonly type?: Pin['type'] | undefined }): AsyncGenerator<Pin, void>
  ls(options?: ListOptions): AsyncGenerator<Pin | IndirectPin, void>
  /** Reads and hashes every pinned block, and fetches none. */
  verify(options?: AbortOptions): AsyncGenerator<PinStatus, void>
}

/** The pins of a repository. They live in its datastore, so every process that opens it sees the same. */
export function createPins(repository: Repository, settings: PinsOptions = {}): Pins {
  async function read(cid: CID, { signal }: AbortOptions): Promise<Condition & { pin: Pin | undefined }> {
    const key = pinKey(cid)
    const value = await repository.datastore.get(key, { signal })
    return { key, value, pin: value && decodePin(key, value) }
  }

  /** Commits what `decide` makes of the present pins of `cids`, and decides again if they change meanwhile. */
  async function change(
    cids: CID[],
    options: AbortOptions,
    decide: (...pins: (Pin | undefined)[]) => [Pin, Change[]],
  ): Promise<Pin> {
    for (;;) {
      const conditions = await Promise.all(cids.map((cid) => read(cid, options)))
      const [pin, changes] = decide(...conditions.map(({ pin }) => pin))
      if (await repository.commit({ conditions, changes }, { signal: options.signal })) return pin
    }
  }

  async function holding(root: CID, options: Omit<HoldOptions, 'remote'>, commit: () => Promise<Pin>): Promise<Pin> {
    return withLease(repository, async (lease) => {
      const remote = settings.session?.(root)
      try {
        await holdDag(lease, root, { ...options, codecs: settings.codecs, remote })
      } catch (error) {
        throw during(`cannot pin ${root}`, error)
      } finally {
        remote?.close()
      }
      return commit()
    })
  }

  async function record(input: CID, options: PinOptions = {}): Promise<Pin> {
    const cid = parseCid(input)
    const type = options.recursive === false ? 'direct' : 'recursive'
    checkName(options.name)
    const pin = await change([cid], options, (old) => {
      if (old?.type === 'recursive' && type === 'direct') {
        throw new HashloomError('ERR_EXISTS', `${cid} already pinned recursively`)
      }
      const pin = { cid, type, name: options.name ?? old?.name ?? '' } as const
      return [pin, setPin(pin)]
    })
    settings.onPin?.(pin)
    return pin
  }

  return {
    record,
    async add(input, options = {}) {
      const cid = parseCid(input)
      checkName(options.name)
      return holding(cid, { ...options, recursive: options.recursive ?? true }, () => record(cid, options))
    },
    async rm(input, options = {}) {
      const cid = parseCid(input)
      return change([cid], options, (pin) => {
        if (pin === undefined) throw new HashloomError('ERR_NOT_FOUND', `${cid} is not pinned or pinned indirectly`)
        if (pin.type === 'recursive' && options.recursive === false) {
          throw new HashloomError('ERR_INVALID', `${cid} is pinned recursively`)
        }
        return [pin, clearPin(cid)]
      })
    },
    async update(fromInput, toInput, { unpin = true, signal } = {}) {
      const from = parseCid(fromInput)
      const to = parseCid(toInput)
      function decide(old: Pin | undefined, present: Pin | undefined): [Pin, Change[]] {
        if (old?.type !== 'recursive') {
          throw new HashloomError('ERR_NOT_FOUND', `'from' cid was not recursively pinned already: ${from}`)
        }
        if (from.equals(to)) return [old, []]
        if (present?.type === 'recursive') {
          throw new HashloomError('ERR_EXISTS', `'to' cid was already recursively pinned: ${to}`)
        }
        const pin = { ...old, cid: to }
        return [pin, [...setPin(pin), ...(unpin ? clearPin(from) : [])]]
      }
      // Once before the walk, to fail early. The commit checks again, since the walk relies on the old pin.
      decide((await read(from, { signal })).pin, (await read(to, { signal })).pin)
      const pin = await holding(to, { recursive: true, base: from, signal }, () =>
        change([from, to], { signal }, decide),
      )
      settings.onPin?.(pin)
      return pin
    },
    get: async (cid, options = {}) => (await read(parseCid(cid), options)).pin,
    ls: ((options) => listPins(repository, { ...settings, ...options })) as Pins['ls'],
    verify: (options) => verifyPins(repository, { ...settings, ...options }),
  }
}
