import {
  type AbortOptions,
  type BlockReader,
  type BlockSession,
  type Hasher,
  HashloomError,
  hasCode,
  type Repository,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { withLease } from '@hashloom/repository'
import { turns, untilAborted } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { Committer } from './committer.ts'
import { type Difference, diff } from './diff.ts'
import type { Editor, TreeState } from './editor.ts'
import { closed, invalid } from './errors.ts'
import { filesOver, takeIn } from './files.ts'
import { findStored } from './find.ts'
import type { Host, Session } from './host.ts'
import { outsidePath, parsePath } from './path.ts'
import { type ProfileChoice, Profiles } from './profiles.ts'
import { createRepublisher, type Publish, type Republisher, type RepublisherOptions } from './republisher.ts'
import { readSnapshot, type Snapshots, snapshotsOf } from './snapshots.ts'
import { runTransaction } from './transaction.ts'
import type { Files } from './types.ts'
import { Bell, type FileChange, watchPath } from './watch.ts'

/** Options of `createMfs`. */
export interface MfsOptions {
  /**
   * Decides CIDs. Where it leaves the CID version or the hash function unset, an edit keeps that of what it edits, and a
   * new entry takes its parent's. A name or a whole profile sets both.
   */
  readonly profile?: ProfileChoice | undefined
  /** Hash functions of your own, for the `hash` of a call. */
  readonly hashers?: readonly Hasher[] | undefined
  /** Reads blocks in place of the repository's store, and may fetch and store those that are missing. */
  readonly blocks?: BlockReader | undefined
  /** The same for the blocks under one root, which are likely to come from the same peers. */
  readonly session?: ((root: CID) => BlockSession) | undefined
}

/** The file system of a repository. Each change is committed when it resolves, and other processes may share it. */
export interface Mfs extends Files, Snapshots {
  /** The CID of the whole tree. It reads no block. */
  root(options?: AbortOptions): Promise<CID>
  /** Waits for the changes that have been queued, and for the republishers. Resolves to the CID at `path`. */
  flush(path?: string, options?: AbortOptions): Promise<CID>
  /**
   * Commits all that `work` changes through its argument, or nothing if it throws. Other writers go on meanwhile; if
   * one changes what `work` has read, `work` runs again.
   */
  transaction<T>(work: (files: Files) => Promise<T> | T, options?: AbortOptions): Promise<T>
  /**
   * Makes a snapshot, or a directory given as a CID or `/ipfs/<cid>/…`, the root. With `ifRoot`, it rejects with
   * ERR_CONFLICT unless that is still the root, so that another writer's change is not lost.
   */
  restore(source: string | CID, options?: { readonly ifRoot?: CID | undefined } & AbortOptions): Promise<void>
  /** Each side is a CID, `/ipfs/<cid>/…`, a path, or the name of a snapshot. `after` is `/` by default. */
  diff(before: string | CID, after?: string | CID, options?: AbortOptions): AsyncGenerator<Difference, void>
  /** What changes at and below `path` from now on, in any process. It ends when the file system closes. */
  watch(path?: string, options?: AbortOptions): AsyncGenerator<FileChange, void>
  /** Hands `publish` the present root and the later ones, until it or the file system is closed. */
  republish(publish: Publish, options?: RepublisherOptions): Promise<Omit<Republisher, 'update'>>
  /** Finishes the changes that have been queued, and publishes the last root. The repository stays open. */
  close(): Promise<void>
}

/** Opens the mutable file system of a repository. Each repository has one tree, which starts empty. */
export function createMfs(repository: Repository, options: MfsOptions = {}): Mfs {
  checkProtection('createMfs', options)
  const { datastore } = repository
  const { blocks: reader = repository.blocks } = options
  const { session = (): Session => ({ get: (cid, abort) => reader.get(cid, abort) }) } = options
  const profiles = new Profiles(options.profile, options.hashers)
  const bell = new Bell(datastore)
  const republishers = new Set<Republisher>()
  const committer = new Committer(repository, reader, profiles, ({ root }) => {
    for (const republisher of republishers) republisher.update(root)
    bell.ring()
  })
  let closing: Promise<void> | undefined

  /** Runs `read` on the root, and again if a block is missing and the root has moved: it may have been collected. */
  async function onRoot<T>(abort: AbortOptions, read: (root: CID) => Promise<T>): Promise<T> {
    let failure: string | undefined
    for (let state = await committer.state(abort); ; ) {
      try {
        return await read(state.root)
      } catch (error) {
        if (!hasCode(error, 'ERR_NOT_FOUND') || String(error) === failure) throw error
        const { version } = state
        failure = String(error)
        state = await committer.state(abort)
        if (state.version === version) throw error
      }
    }
  }

  const host: Host = {
    change: (edit, { signal }, frees) => committer.submit(edit, { signal, frees }),
    look: (names, abort, look) =>
      onRoot(abort, async (root) => {
        const found = await findStored(reader, root, names, abort)
        if (found instanceof Error) throw found
        return look(found)
      }),
    holding: (work) => withLease(repository, work),
    session,
  }
  const files = filesOver(host)

  async function cidOf(source: string | CID, abort: AbortOptions): Promise<CID> {
    if (typeof source !== 'string') return outsidePath(source)!.cid
    if (source.includes('/')) return (await files.stat(source, abort)).cid
    return (await readSnapshot(datastore, source, abort)).root
  }

  return {
    ...files,
    ...snapshotsOf(datastore, committer),

    root: async (abort) => (await committer.state(abort)).root,

    async flush(path = '/', abort = {}) {
      const names = parsePath(path)
      const { cid } = await host.change((editor) => editor.find(names, abort), abort)
      await untilAborted(Promise.all([...republishers].map((republisher) => republisher.flush())), abort.signal)
      return cid
    },

    async transaction(work, abort = {}) {
      if (typeof work !== 'function') throw invalid('a transaction takes a function, which gets the files to edit')
      return runTransaction({ repository, committer, profiles, reader, session }, work, abort)
    },

    async restore(source, { ifRoot, ...abort } = {}) {
      async function reset(editor: Editor, state: TreeState): Promise<void> {
        if (ifRoot !== undefined && !(await editor.find([], abort)).cid.equals(ifRoot)) {
          throw new HashloomError('ERR_CONFLICT', `the files have changed since their root was ${ifRoot}`)
        }
        editor.reset(state)
      }
      const outside = outsidePath(source)
      if (outside !== undefined) {
        return takeIn(host, outside, abort, async (editor, { cid, type }) => {
          if (type !== 'directory') throw new HashloomError('ERR_NOT_DIRECTORY', `${cid} is a ${type}, not a directory`)
          await reset(editor, { root: cid, settings: {} })
        })
      }
      await committer.submit(
        async (editor, { conditions }) => {
          const snapshot = await readSnapshot(datastore, source as string, abort)
          // Only while it is a snapshot are its blocks sure to be there.
          conditions.push({ key: snapshot.key, value: snapshot.value })
          await reset(editor, snapshot)
        },
        { signal: abort.signal, alone: true },
      )
    },

    async *diff(before, after = '/', { signal } = {}) {
      const [from, to] = [await cidOf(before, { signal }), await cidOf(after, { signal })]
      const blocks = session(to)
      try {
        yield* diff(blocks, from, to, { signal })
      } finally {
        blocks.close?.()
      }
    },

    watch(path = '/', abort = {}) {
      const isClosed = (): boolean => closing !== undefined
      const watched = { bell, committer, profile: profiles.base, local: repository.blocks, reader, isClosed }
      return watchPath(watched, parsePath(path), abort)
    },

    async republish(publish, settings = {}) {
      const { root } = await committer.state()
      if (closing !== undefined) throw closed('the file system')
      const inner = createRepublisher(publish, settings)
      const inTurn = turns()
      const follow = (): Promise<void> =>
        inTurn(async () => (closing ? undefined : inner.update((await committer.state()).root)))
      const stop = bell.listen(() => void follow().catch((error) => settings.onError?.(error)))
      const republisher: Republisher = {
        update: inner.update,
        flush: () => follow().then(inner.flush),
        close() {
          stop()
          republishers.delete(republisher)
          return follow().finally(inner.close)
        },
      }
      republishers.add(republisher)
      inner.update(root)
      await follow()
      return { flush: republisher.flush, close: republisher.close }
    },

    close() {
      closing ??= committer.close().then(async () => {
        bell.ring()
        await Promise.all([...republishers].map((republisher) => republisher.close()))
      })
      return closing
    },
  }
}
