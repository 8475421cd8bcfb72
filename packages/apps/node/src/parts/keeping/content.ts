import type { Database } from '@hashloom/database'
import { type ContentKeeper, type ContentReport, hasCode, messageOf } from '@hashloom/interface'
import { inspectLog } from '@hashloom/log/stored'
import { isScope } from '@hashloom/scopes'
import { turns, withSignal } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import type { KeepOptions } from '../../api/databases.ts'
import type { Context } from '../../context.ts'
import { type Checkpoint, readRow, writeRow } from './account.ts'
import type { Accounts } from './accounts.ts'
import { fetchWhole } from './fetch.ts'

const WORKERS = 4
const RETRY_MS = 300_000
const SAVE_MS = 1000
const LOOK_MS = 1000

/** Fetches all that the entries of an open database link to, until that handle closes. It is cheap to start again. */
export async function keepContent(
  context: Context<'reader'>,
  accounts: Accounts,
  db: Database,
  { onError }: KeepOptions = {},
): Promise<void> {
  const start = (): Promise<void> => follow(context, accounts, db, onError)
  const queue = accounts.keeping.get(db.address) ?? []
  accounts.keeping.set(db.address, queue)
  db.events.on('close', () => {
    const wasAtWork = queue[0] === start
    queue.splice(queue.indexOf(start), 1)
    if (queue.length === 0) accounts.keeping.delete(db.address)
    else if (wasAtWork) queue[0]!().catch((error) => hasCode(error, 'ERR_CLOSED') || onError?.(error))
  })
  if (queue.push(start) === 1) await start()
}

async function follow(
  context: Context<'reader'>,
  accounts: Accounts,
  db: Database,
  onError: KeepOptions['onError'],
): Promise<void> {
  const { address } = db
  const { datastore } = context.repository
  const stop = new AbortController()
  const endings: (() => void)[] = []
  db.events.on('close', () => {
    stop.abort()
    for (const end of endings) end()
  })
  const ended = (): boolean => stop.signal.aborted || context.closing.aborted
  const fail = (error: unknown): void => void (ended() || onError?.(error))

  const account = await accounts.of(address)
  const scope = (await isScope(datastore, address)) ? address : null
  let saved = (await readRow<Checkpoint>(datastore, address, 'whole'))?.cursor
  let cursor = saved
  /** The roots whose content is not all here, each with the error of its last try. */
  const lacking = new Map<string, { readonly root: CID; failure?: unknown }>()
  const listeners = new Set<() => void>()
  let looking: ReturnType<typeof setTimeout> | undefined
  let saving: ReturnType<typeof setTimeout> | undefined

  async function save(): Promise<void> {
    saving = undefined
    if (lacking.size > 0 || cursor === saved || !cursor) return
    saved = cursor
    await writeRow(datastore, address, 'whole', { cursor, bytes: account.bytes ?? null })
  }

  function changed(): void {
    for (const listener of listeners) listener()
    if (!ended()) saving ??= setTimeout(() => save().catch(fail), SAVE_MS)
  }

  async function work(root: CID): Promise<void> {
    const key = String(root)
    if (ended() || !lacking.has(key)) return
    try {
      await withSignal(stop, (signal) => fetchWhole(context, scope, account, root, { signal }))
      lacking.delete(key)
    } catch (failure) {
      if (lacking.has(key)) lacking.set(key, { root, failure })
      if (hasCode(failure, 'ERR_QUOTA')) lookSoon()
      fail(failure)
    }
    changed()
  }

  // Apart, so that old content which nobody has any more does not hold up what is new.
  const [fresh, old] = [createLane(work), createLane(work)]

  /** A log says nothing when it has dropped its history, which is what makes room. */
  function lookSoon(): void {
    async function look(): Promise<void> {
      looking = undefined
      await catchUp()
      const refused = [...lacking.values()].filter(({ failure }) => hasCode(failure, 'ERR_QUOTA'))
      if (refused.length > 0) lookSoon()
      retry(refused.filter(({ failure }) => account.hasRoomFor(failure)))
    }
    if (!ended()) looking ??= setTimeout(() => look().catch(fail), LOOK_MS)
  }

  function retry(some = [...lacking.values()]): void {
    const failed = some.filter(({ failure }) => failure !== undefined)
    for (const each of failed) {
      each.failure = undefined
      old.add(each.root)
    }
    if (failed.length > 0) changed()
  }

  const inTurn = turns()
  const catchUp = (lane = fresh): Promise<void> =>
    inTurn(async () => {
      const linked = await inspectLog(datastore, address).linked(cursor)
      if (linked.cursor === cursor) return
      if (linked.cursor === '') return lookSoon()
      // After a compaction, what was lacking may no longer be wanted, and there may be room for the rest.
      if (linked.anew) lacking.clear()
      if (linked.anew && cursor !== undefined) account.forget()
      const before = lacking.size
      for await (const root of linked.roots) {
        if (lacking.has(String(root))) continue
        lacking.set(String(root), { root })
        ;(linked.anew ? old : lane).add(root)
      }
      cursor = linked.cursor
      if (lacking.size > before || linked.anew) changed()
      else saving ??= setTimeout(() => save().catch(fail), SAVE_MS)
    })

  async function hidesLinks(): Promise<boolean> {
    const [head] = scope === null ? await db.heads() : []
    return head !== undefined && (await db.entry(head))?.operation === undefined
  }

  const keeper: ContentKeeper = {
    async report(): Promise<ContentReport> {
      await catchUp()
      for (const { failure } of lacking.values()) {
        if (hasCode(failure, 'ERR_QUOTA'))
          return { lacking: lacking.size, problem: messageOf(failure), code: 'ERR_QUOTA' }
      }
      return {
        lacking: lacking.size,
        ...((await hidesLinks()) && { problem: 'the entries are encrypted, so it cannot see their links' }),
      }
    },
    onChange(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }

  const hear = (refusal: unknown): void => void (refusal || retry())
  if (ended()) return
  const timer = setInterval(() => retry(), RETRY_MS)
  account.listeners.add(hear)
  account.refresh = catchUp
  db.events.on('join', () => retry())
  db.events.on('drop', () => {
    cursor = undefined
    accounts.remove(address).catch(fail)
  })
  endings.push(
    db.log.onChange(({ source, entries }) => {
      if (source !== 'merge') account.add(entries.reduce((sum, { bytes }) => sum + bytes.length, 0))
      catchUp().catch(fail)
    }),
    () => {
      clearInterval(timer)
      clearTimeout(saving)
      clearTimeout(looking)
      if (account.refresh === catchUp) account.refresh = undefined
      account.listeners.delete(hear)
      // Without a checkpoint the next start only takes longer.
      save().catch(() => {})
    },
  )
  await catchUp(old)
  if (!ended()) endings.push(db.sync?.keep(keeper) ?? (() => {}))
}

/** Works through roots, a few at a time and each once while it waits. */
function createLane(work: (root: CID) => Promise<void>): { add(root: CID): void } {
  const waiting = new Map<string, CID>()
  let running = 0

  async function run(): Promise<void> {
    running++
    for (const [key, root] of waiting) {
      waiting.delete(key)
      await work(root)
    }
    running--
  }

  return {
    add(root) {
      waiting.set(String(root), root)
      if (running < WORKERS) void run()
    },
  }
}
