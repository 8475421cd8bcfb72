import { setImmediate } from 'node:timers/promises'
import {
  type AbortOptions,
  type Change,
  type Datastore,
  HashloomError,
  hasCode,
  type KeyRange,
  type Pair,
  type RepositoryCommit,
} from '@hashloom/interface'
import { checkKey, keyInterval } from '@hashloom/repository'
import { type DataChange, encodeData } from './journal/record.ts'
import type { State } from './state.ts'
import type { Store } from './store.ts'
import type { FrozenData } from './tables/frozen-data.ts'
import { type Write, writeUpdate } from './write.ts'

interface Handle {
  readonly view: FrozenData
  release(): void
}

const NOT_ASCII = /[\u0080-\uffff]/
const WATCH_INTERVAL = 50
/** So many changes take a few milliseconds. */
const SLICE = 2048
/** A commit of up to so many is made in one go. */
const AT_ONCE = 8192

/** A key as the byte string of its UTF-8, after the letter that marks it as the user's. */
function innerKey(key: string): string {
  if (typeof key === 'string' && !NOT_ASCII.test(key)) return `d${key}`
  checkKey(key)
  return Buffer.from(`d${key}`).toString('latin1')
}

function outerKey(key: string): string {
  return (NOT_ASCII.test(key) ? Buffer.from(key, 'latin1').toString() : key).slice(1)
}

function innerChange({ key, value }: Change): DataChange {
  if (value === undefined || value instanceof Uint8Array) return [innerKey(key), value]
  throw new HashloomError('ERR_INVALID', `the value of ${JSON.stringify(key)} is not a Uint8Array`)
}

export async function commit(store: Store, request: RepositoryCommit, options?: AbortOptions): Promise<boolean> {
  const { state, committer } = store
  const { blocks, changes } = request
  let prepared: Write | undefined
  async function prepare(): Promise<void> {
    prepared = await inSlices(state, changes)
  }
  async function work(): Promise<boolean> {
    const conditions = request.conditions?.map(innerChange) ?? []
    const write = prepared ?? { data: changes.map(innerChange) }
    const done = await writeUpdate(store, { ...write, blocks, conditions }, options)
    if (done) await committer.settle(state.last)
    return done
  }
  return committer[frees(request) ? 'free' : 'write'](options, work, changes.length > AT_ONCE ? prepare : undefined)
}

/** Does most of the work of a large commit ahead of the lock, a slice at a time, so that reads are answered meanwhile. */
async function inSlices(state: State, changes: readonly Change[]): Promise<Write> {
  const write = { data: [] as DataChange[], encoded: [] as Uint8Array[], draft: state.recent.draft() }
  for (let start = 0; start < changes.length; start += SLICE) {
    await setImmediate()
    const slice = changes.slice(start, start + SLICE).map(innerChange)
    for (const [key, value] of slice) {
      write.draft.data.set(key, value ?? null)
      write.draft.keys.add(key)
    }
    write.data.push(...slice)
    write.encoded.push(encodeData(slice))
  }
  await setImmediate()
  return write
}

/** A commit that stores no block, and deletes at least as many keys as it sets, need not say so. */
function frees({ frees, blocks, changes }: RepositoryCommit): boolean {
  return frees ?? (!blocks?.length && 2 * changes.filter(({ value }) => value === undefined).length >= changes.length)
}

export function diskDatastore(store: Store): Datastore {
  const { state, committer } = store
  // A view that is dropped unreleased would keep LMDB from ever reusing a page.
  const dropped = new FinalizationRegistry<FrozenData>((view) => view.release())

  // Each open database watches, so all share one timer, and are not gone through unless something has changed.
  const watchers = new Set<{ readonly listener: () => void; seen: number }>()
  let timer: NodeJS.Timeout | undefined
  let looked = -1

  function stopLooking(): void {
    clearInterval(timer)
    timer = undefined
  }

  function look(): void {
    let failed = false
    try {
      committer.read(undefined, () => state.refresh())
    } catch (error) {
      // For any other error the listeners are called, and meet it in their own reads.
      failed = !hasCode(error, 'ERR_CLOSED')
      if (!failed) stopLooking()
    }
    if (timer === undefined || (!failed && looked === state.foreignUpdates)) return
    looked = state.foreignUpdates
    for (const watcher of [...watchers]) {
      if (!watchers.has(watcher) || (!failed && watcher.seen === looked)) continue
      watcher.seen = looked
      watcher.listener()
    }
  }

  /** The view stays for as long as the handle can be reached. */
  function openView(options?: AbortOptions): Handle {
    const view = committer.read(options, () => state.view())
    const handle = {
      view,
      release() {
        dropped.unregister(view)
        view.release()
      },
    }
    dropped.register(handle, view, view)
    return handle
  }

  /** Reads `snapshot`, or else a view of its own. */
  async function* scan(
    snapshot: Handle | undefined,
    range: KeyRange = {},
    options?: AbortOptions,
  ): AsyncGenerator<Pair> {
    const { from, to } = keyInterval(range)
    const span = { from: innerKey(from), to: to === undefined ? 'e' : innerKey(to), reverse: range.reverse === true }
    const handle = snapshot ?? openView(options)
    const rows = handle.view.rows(span, range.limit)
    const step = () => rows.next()
    try {
      for (let left = range.limit ?? Number.POSITIVE_INFINITY; left > 0; left--) {
        const row = committer.read(options, step)
        if (row.done) return
        yield { key: outerKey(row.value[0]), value: row.value[1] }
      }
    } finally {
      if (handle !== snapshot) handle.release()
    }
  }

  return {
    get: async (key, options) =>
      committer.read(options, () => {
        state.refresh()
        return state.get(innerKey(key))
      }),
    range: (range, options) => scan(undefined, range, options),
    async snapshot(options) {
      const handle = openView(options)
      return {
        get: async (key, options) => committer.read(options, () => handle.view.get(innerKey(key))),
        range: (range, options) => scan(handle, range, options),
        release: () => handle.release(),
      }
    },
    commit: ({ conditions, changes }, options) => commit(store, { conditions, changes }, options),
    watch(listener) {
      const watcher = { listener, seen: state.foreignUpdates }
      watchers.add(watcher)
      timer ??= setInterval(look, WATCH_INTERVAL).unref()
      return () => {
        if (watchers.delete(watcher) && watchers.size === 0) stopLooking()
      }
    },
  }
}
