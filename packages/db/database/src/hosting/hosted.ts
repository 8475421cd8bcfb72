import {
  type AccessController,
  type AccessReader,
  type DatabaseEntry,
  hasCode,
  type SessionController,
  type Table,
} from '@hashloom/interface'
import type { LogCommit, LogView } from '@hashloom/log/stored'
import { enterScope } from '@hashloom/scopes'
import type { HandleController } from '../handles/hosted.ts'
import { sessionOf } from './session.ts'

/** The entries that are left out for want of a key. */
function waitingTable({ index }: LogView): Table {
  return index.table({ id: '' }, 'w')
}

/**
 * Makes a controller's `secrecy`, `enter`, `attach` and `voidReport` take effect, and lets its database be private.
 * Its other members stay as they are.
 */
export function hosted<Api extends object>(controller: SessionController<Api>): AccessController<Api> {
  const { secrecy } = controller
  const refreshed = new WeakSet<LogCommit>()

  const hooks: Omit<HandleController, 'canAppend' | 'api'> = {
    enterScope,

    async applied(entry, commit, operation) {
      await controller.record?.(entry, commit)
      if (secrecy === undefined) return
      if (!operation) commit.keepLinks(commit.state.length, { op: '', key: null, value: secrecy.links(entry) })
      // A local write has its key. Otherwise once for each commit, since another process may have taken in a key, and
      // after each entry that may bring one.
      if (operation && !entry.operation) return
      if (entry.operation || !refreshed.has(commit)) await secrecy.refresh(commit)
      refreshed.add(commit)
    },

    leftOut: async (entry, commit) => secrecy?.defer(entry, commit, waitingTable(commit)),

    // The index judges each entry before it asks for the next.
    async *affected(entry: DatabaseEntry, state: AccessReader) {
      const commit = state as LogCommit
      const authors: string[] = []
      for await (const hash of controller.affected?.(entry, state) ?? []) {
        const seq = await commit.log.seqOf(hash)
        if (seq === undefined || seq > commit.state.indexed) continue
        const counted = !(await commit.index.isLeftOut(seq))
        yield hash
        if (counted && (await commit.index.isLeftOut(seq))) authors.push((await commit.log.load(hash)).author)
      }
      const waiting = waitingTable(commit)
      for await (const { key, hash } of secrecy?.due(waiting) ?? []) {
        await waiting.delete(key)
        yield hash
      }
      const report = controller.voidReport?.(authors)
      if (report) commit.report(report)
    },

    async admitHandle(database, signer) {
      const leave = await controller.enter?.(signer, database.view)
      try {
        // A process with another identity has indexed an entry that this one has the key for.
        for await (const _ of secrecy?.due(waitingTable(database.view)) ?? []) {
          await database.transact(async (commit) => commit.rebuild())
          break
        }
        return leave
      } catch (error) {
        // A compacted index cannot be read without its key. A keeper never has that, and a joiner gets it by opening.
        if (hasCode(error, 'ERR_DECRYPT')) return leave
        leave?.()
        throw error
      }
    },

    joinHandle: (...parts) => controller.attach?.(sessionOf(...parts)),
  }
  return { ...controller, ...hooks }
}
