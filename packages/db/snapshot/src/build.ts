import type { DatabaseHistory, Position } from '@hashloom/database/history'
import type { AbortOptions, Cipher, Lease } from '@hashloom/interface'
import { createTree, openTree } from '@hashloom/tree'
import type { CID } from 'multiformats/cid'
import { changeRows, type Folding, Pending, type State } from './fold.ts'

/** The last tree that this replica has built, from which the next one starts. */
interface Memo {
  /** The CID of the tree and `seq`, as text. */
  readonly id: string
  readonly tree: CID
  readonly size: number
  /** The tree holds the entries up to this sequence number, as they were judged at `position`. */
  readonly seq: number
  readonly position: Position
  readonly variant: string
}

/** What `buildState` takes. */
export interface BuildOptions extends AbortOptions {
  /** Holds the new blocks. */
  readonly lease: Lease
  /** Encrypts the nodes. */
  readonly cipher: Cipher | undefined
  /** Whether the tree links to what the operations link to. */
  readonly links: boolean
  /** The state that the log's entries are added to, if it was cut. */
  readonly start?: ((folding: Folding) => Promise<State | undefined>) | undefined
  /** The sequence number to stop at. By default, the last. */
  readonly last?: ((position: Position) => Promise<number>) | undefined
  /** Stands for whatever else decides the rows. A tree that was built under another is not used. */
  readonly variant?: string | undefined
  /** Keeps each tree until the log is next cut, which can then wipe it. Otherwise the last one alone is kept. */
  readonly keepAll?: boolean | undefined
}

/** A state, and what it is the state of. */
export interface BuiltState extends State {
  /** The verdicts that it goes by. */
  readonly position: Position
  /** The sequence number of the last entry in it. */
  readonly seq: number
  /** The newest entries of the log at `position`. */
  readonly heads: readonly string[]
  /** Keeps further leased blocks with the tree. Resolves to false if that has been replaced or cut since. */
  keep(cid: CID): Promise<boolean>
}

/** The operations of a database that still matter, from its last tree and the entries since. Writes go on meanwhile. */
export async function buildState(history: DatabaseHistory, options: BuildOptions): Promise<BuiltState> {
  for (;;) {
    options.signal?.throwIfAborted()
    const position = await history.position()
    const heads = await history.view.log.heads()
    const now = await history.position()
    if (now.length !== position.length || now.epoch !== position.epoch) continue
    const built = await attempt(history, position, options).catch(async (error) => {
      // A rebuild or a cut takes entries away under a reader.
      if ((await history.position()).epoch === position.epoch) throw error
    })
    if (built) return { ...built, position, heads }
  }
}

/** Undefined if a revocation, a cut or another process has got in the way. */
async function attempt(
  history: DatabaseHistory,
  position: Position,
  { lease, cipher, links, start, last, keepAll, signal, variant: given = '' }: BuildOptions,
): Promise<Omit<BuiltState, 'position' | 'heads'> | undefined> {
  const { type, address } = history
  const folding = { type, writer: lease, links, signal }
  const treeOptions = { salt: address, cipher, signal }
  const end = (await last?.(position)) ?? position.length
  const variant = `${type.compaction !== undefined} ${given}`
  const memo = await history.memo<Memo>()
  const usable = memo && memo.seq <= end && memo.variant === variant && (await history.stands(memo.position))
  let replaces = memo?.id
  let state: State = usable
    ? { tree: await openTree(lease, memo.tree, treeOptions), size: memo.size }
    : ((await start?.(folding)) ?? { tree: await createTree(lease, treeOptions), size: 0 })

  async function remember(seq: number, cid = state.tree.cid): Promise<boolean> {
    const { tree, size } = state
    const next: Memo = { id: `${tree.cid} ${seq}`, tree: tree.cid, size, seq, position, variant }
    const kept = { name: keepAll ? `snapshot/${cid}` : 'snapshot', cids: [cid] }
    if (!(await history.remember(next, kept, { epoch: position.epoch, replaces }))) return false
    replaces = next.id
    return true
  }

  const pending = new Pending()
  if (!usable && !(await remember(0))) return undefined
  for await (const judged of history.entries(usable ? memo.seq : 0, end, { signal })) {
    pending.add(type, judged)
    if (!pending.isFull) continue
    state = await changeRows(state, pending.take(), folding)
    if (!(await history.stands(position)) || !(await remember(judged.seq))) return undefined
  }
  state = await changeRows(state, pending.take(), folding)
  if (!(await history.stands(position)) || !(await remember(end))) return undefined
  return { ...state, seq: end, keep: (cid) => remember(end, cid) }
}
