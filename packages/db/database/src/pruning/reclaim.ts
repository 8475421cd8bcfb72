import { ByteSet } from '@hashloom/byte-set'
import {
  type AbortOptions,
  hasCode,
  messageOf,
  type PruningController,
  type Reclaiming,
  type Repository,
} from '@hashloom/interface'
import type { Discard, PrunedLog } from '@hashloom/log/pruning'
import { inspectLog, type LogState } from '@hashloom/log/stored'
import { type CollectOptions, linkedBlocks, removeUnkept, unkeptBlocks } from '@hashloom/pins'
import { databaseOf } from '@hashloom/scopes'
import type { CID } from 'multiformats/cid'

const CIDS_PER_ROW = 10_000
const UNDER_WAY = 'what was dropped is still being taken off the disk'

/**
 * Takes off the disk what cuts have let go of, and nothing else. The log's list of that is emptied last, so whoever
 * opens the database after a crash goes on with it.
 */
export class Reclaimer {
  readonly #repository: Repository
  readonly #log: PrunedLog
  readonly #options: CollectOptions
  readonly #controller: PruningController
  #obstacle: string | undefined

  constructor(repository: Repository, log: PrunedLog, options: CollectOptions, controller: PruningController) {
    this.#controller = controller
    this.#repository = repository
    this.#log = log
    this.#options = options
  }

  async status(options?: AbortOptions): Promise<Reclaiming> {
    if (!(await this.#log.hasDiscards(options))) return { finished: true, reason: undefined }
    return { finished: false, reason: this.#obstacle ?? UNDER_WAY }
  }

  /** Resolves to whether all is done. `settled` waits for the index, whose old rows must be gone first. */
  async run(settled: () => Promise<LogState>): Promise<boolean> {
    try {
      while (await this.#log.hasDiscards()) {
        this.#obstacle = await this.#step((await settled()).epoch)
        if (this.#obstacle !== undefined) return false
      }
      return true
    } catch (error) {
      this.#obstacle = messageOf(error)
      if (hasCode(error, 'ERR_BUSY')) return false
      throw error
    }
  }

  /** Does the first that is left of three steps: listing the blocks, deleting them, shrinking. Resolves to what stands in the way. */
  async #step(epoch: string): Promise<string | undefined> {
    const { signal } = this.#options
    const names: string[] = []
    const linking: Discard[] = []
    const candidates = new ByteSet()
    let [wipe, deleted] = [false, true]
    for await (const discard of this.#log.discards({ signal })) {
      names.push(discard.name)
      wipe ||= discard.wipe
      deleted &&= discard.deleted
      if (discard.recursive.length > 0) linking.push(discard)
      for (const cid of discard.direct) candidates.add(cid.multihash.bytes)
    }
    // A cut that has begun meanwhile has not yet deleted the rows that it is to wipe.
    if ((await this.#log.state()).epoch !== epoch) return undefined

    if (linking.length > 0) await this.#list(linking, wipe)
    else if (deleted) {
      const { datastore, shrink } = this.#repository
      // A device that has only just joined has dropped nothing, and has better things to do.
      const dropped = shrink && (await this.#log.state()).holes
      const rewritten = dropped ? await inspectLog(datastore, this.#log.address).rowBytes({ signal }) : 0
      await this.#repository.shrink?.({ wipe, rewritten, signal })
      await this.#log.replaceDiscards(names, [])
    } else {
      if (wipe) for await (const cid of this.#strayEntries()) candidates.add(cid.multihash.bytes)
      const isCandidate = (cid: CID): boolean => candidates.has(cid.multihash.bytes)
      if (candidates.size > 0 && (await removeUnkept(this.#repository, isCandidate, this.#options)) > 0) {
        return 'some of what was dropped waits for the end of an operation that is under way, such as an import or a read'
      }
      await this.#log.replaceDiscards(names, [{ wipe, deleted: true }])
    }
    return undefined
  }

  /** Writes down all that these link to. Once a block is deleted, those below it can no longer be found. */
  async #list(linking: readonly Discard[], wipe: boolean): Promise<void> {
    const all = linking.flatMap(({ direct }) => direct)
    const roots = linking.flatMap(({ recursive }) => recursive)
    for await (const cid of linkedBlocks(this.#repository, roots, this.#options)) all.push(cid)
    const rows: Partial<Discard>[] = []
    while (all.length > 0) rows.push({ direct: all.splice(-CIDS_PER_ROW), wipe })
    await this.#log.replaceDiscards(
      linking.map(({ name }) => name),
      rows,
    )
  }

  /** Entries of this log that it never held: those of a commit that lost a race, or of an import that came too late. And stray trees. */
  async *#strayEntries(): AsyncGenerator<CID> {
    const isDerived = await this.#controller.isDerived?.()
    for await (const cid of unkeptBlocks(this.#repository, this.#options)) {
      const bytes = await this.#repository.blocks.get(cid).catch((error) => {
        if (!hasCode(error, 'ERR_NOT_FOUND') && !hasCode(error, 'ERR_CORRUPT')) throw error
      })
      if (bytes && (databaseOf(bytes) === this.#log.address || isDerived?.(bytes))) yield cid
    }
  }
}
