// The state that one seal stands for, or several that were made side by side.
import { encodeValue } from '@hashloom/cbor'
import { hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type AccessReader,
  type Base,
  type BlockReader,
  type Cipher,
  type Cut,
  HashloomError,
  hasCode,
  type SealedOperation,
  type Stamped,
  type StoreType,
} from '@hashloom/interface'
import {
  changeRows,
  type Folding,
  operationsIn,
  type RowChange,
  reduceRow,
  type State,
  UNBOUNDED,
} from '@hashloom/snapshot/sealing'
import { type Item, openTree, type Tree, walkTree } from '@hashloom/tree'
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'
import { equals } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import type { Core } from '../core.ts'
import type { Erasures } from './erasures.ts'
import { type Row, Rows } from './rows.ts'
import { zip } from './zip.ts'

/** What a cut remembers of one of its seals, so that it needs no table. */
export interface Part {
  readonly seal: string
  readonly tree: CID
  readonly size: number
  readonly rows: readonly string[]
  readonly grace: string | null
  /** The `erases` of the seals that it did not know of. Nothing in it descends from those. */
  readonly erased: readonly Uint8Array[]
}

/** The `base` of a cut. */
export interface BaseValue {
  readonly parts: readonly Part[]
  /** On a replica that wants all history: a tree of the entries that it has had to drop. */
  readonly archive: CID | null
}

const sizeOf = ({ operation }: Stamped): number => encodeValue(operation, UNBOUNDED).length

export const partsOf = (cut: Cut | undefined): readonly Part[] => (cut?.base as BaseValue | undefined)?.parts ?? []

/** One row of the joined state. */
export interface JoinedRow {
  readonly key: Uint8Array
  /** The first tree's item, if the row is just that. */
  readonly item: Item | undefined
  operations(): Promise<readonly Stamped[]>
}

/** For reading the trees of a database. Undefined if it is public. */
export function readingCipher(core: Core): Cipher | undefined {
  const encrypt = (): never => {
    throw new HashloomError('ERR_INVALID', 'no epoch was chosen')
  }
  return core.isPublic ? undefined : { encrypt, decrypt: (bytes) => core.keys.decrypt(bytes) }
}

export class SealedBase implements Base {
  readonly #core: Core
  readonly #erasures: Erasures
  readonly #parts: readonly Part[]
  readonly #blocks: BlockReader
  #rows: Rows[] | undefined

  constructor(core: Core, erasures: Erasures, parts: readonly Part[], blocks: BlockReader) {
    this.#core = core
    this.#erasures = erasures
    this.#parts = parts
    this.#blocks = blocks
  }

  /** The rows of all its seals together. */
  async rows(): Promise<Rows> {
    return new Rows((await this.#rowsOfEach()).flatMap(({ runs }) => runs))
  }

  async dropped(hash: string): Promise<Row | undefined> {
    return (await this.rows()).row(hash)
  }

  async check(options: AbortOptions): Promise<void> {
    for (const root of this.#parts.flatMap(({ tree, rows }) => [tree, ...rows.map(hashToCid)])) {
      for await (const _ of walkTree(this.#blocks, root, options));
    }
  }

  /** Whether an entry with these signed bytes was dropped. */
  async hasTwin(digest: string): Promise<boolean> {
    return (await (await this.rows()).counted(digest)) !== undefined
  }

  async operations(state: AccessReader, after: string, type: StoreType): ReturnType<Base['operations']> {
    const [row = '', done = '0'] = after.split(' ')
    if (!this.#core.isPublic) await this.#core.keys.held(state)
    const rows = await this.joined(type, hexToBytes(row)).catch((error) => {
      if (!hasCode(error, 'ERR_DECRYPT')) throw error
    })
    async function* operations(): AsyncGenerator<SealedOperation> {
      for await (const joined of rows!) {
        const name = bytesToHex(joined.key)
        for (const [index, { hash, digest, part, writer, time, author, operation }] of (
          await joined.operations()
        ).entries()) {
          if (name === row && index < Number(done)) continue
          yield { hash, digest, part, clock: { id: writer, time }, author, operation, cursor: `${name} ${index + 1}` }
        }
      }
    }
    return rows ? operations() : undefined
  }

  /** The rows from a key on. Rejects with ERR_DECRYPT while a key is lacking. */
  async joined(type: StoreType, from?: Uint8Array): Promise<AsyncIterable<JoinedRow>> {
    const trees = await this.trees(readingCipher(this.#core))
    const erased = await Promise.all(this.#parts.map((part) => this.#erasures.test(part.erased)))
    const join = (key: Uint8Array, items: readonly (Item | undefined)[]): Promise<readonly Stamped[]> =>
      this.#join(type, key, items)
    return (async function* () {
      for await (const [key, found] of zip<Item[]>(trees.map((tree) => tree.range({ from })))) {
        const items = found.map((item, index) => (item && erased[index]?.(key) ? undefined : item))
        const [first] = items
        const item =
          first && items.every((other) => other === first || (other && equals(other.value, first.value)))
            ? first
            : undefined
        yield { key, item, operations: async () => (item ? operationsIn(type, item) : join(key, items)) }
      }
    })()
  }

  /** The state as one tree, from which the next snapshot is built. */
  async start(cipher: Cipher | undefined, folding: Folding): Promise<State | undefined> {
    const [first, second] = this.#parts
    if (first === undefined) return undefined
    const state = { tree: (await this.trees(cipher))[0]!, size: first.size }
    if (second === undefined && first.erased.length === 0) return state
    const rows = await this.joined(folding.type)
    async function* changes(): AsyncGenerator<RowChange> {
      for await (const { key, item, operations } of rows) {
        const joined = item ? undefined : await operations()
        if (joined) yield [key, () => joined]
      }
    }
    return changeRows(state, changes(), folding)
  }

  trees(cipher: Cipher | undefined): Promise<Tree[]> {
    return Promise.all(
      this.#parts.map(({ tree }) => openTree(this.#blocks, tree, { cipher, salt: this.#core.address })),
    )
  }

  async #rowsOfEach(): Promise<Rows[]> {
    this.#rows ??= await Promise.all(this.#parts.map(({ rows }) => Rows.open(this.#blocks, rows)))
    return this.#rows
  }

  /** An operation survives unless some seal counted it and dropped it. A union would revive what another saw replaced. */
  async #join(type: StoreType, key: Uint8Array, items: readonly (Item | undefined)[]): Promise<readonly Stamped[]> {
    const lists = items.map((item) => operationsIn(type, item))
    if (type.compaction?.merges) return reduceRow(type, key, lists.flat())
    const rows = await this.#rowsOfEach()
    const idOf = ({ digest, part }: Stamped): string => `${digest} ${part}`
    const ids = lists.map((list) => new Set(list.map(idOf)))
    const kept = new Map<string, Stamped>()
    for (const stamped of lists.flat()) {
      const id = idOf(stamped)
      let survives = true
      for (const [index, own] of ids.entries())
        survives &&= own.has(id) || !(await rows[index]!.counted(stamped.digest))
      if (survives && (!kept.has(id) || isBetter(type, stamped, kept.get(id)!))) kept.set(id, stamped)
    }
    return reduceRow(type, key, [...kept.values()])
  }
}

/** Of twins the first counts. Of two forms of one operation, the shorter has had more taken out that was superseded. */
function isBetter({ compaction }: StoreType, a: Stamped, b: Stamped): boolean {
  const lead = (compaction?.standsFor?.(a.operation) ?? 1) - (compaction?.standsFor?.(b.operation) ?? 1)
  if (lead !== 0) return lead > 0
  return a.order === b.order ? sizeOf(a) < sizeOf(b) : a.order < b.order
}
