import { valueLinks } from '@hashloom/cbor'
import { walk } from '@hashloom/dag'
import type { Database } from '@hashloom/database'
import { keptRecords } from '@hashloom/repository'
import { withSignal } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import type { KeepOptions } from '../api/databases.ts'
import type { Context } from '../context.ts'

const WORKERS = 4
const RETRY_MS = 300_000

export async function keep(
  context: Context<'open' | 'reader'>,
  address: string,
  { signal, onError }: KeepOptions = {},
): Promise<Database> {
  const db = await context.open(address, { anyType: true, signal })
  const stop = new AbortController()
  const failed = new Map<string, CID>()

  async function fetchWhole(root: CID): Promise<void> {
    if (context.closing.aborted) return
    const session = context.reader(root, { scope: null })
    try {
      const { codecs } = context.options
      await withSignal(stop, async (signal) => {
        for await (const _ of walk(session, [root], { codecs, signal }));
      })
    } catch (error) {
      if (stop.signal.aborted || context.closing.aborted) return
      failed.set(String(root), root)
      onError?.(error)
    } finally {
      session.close()
    }
  }

  // Apart, so that old content which nobody has any more does not hold up what is new.
  const [fresh, old] = [createLane(fetchWhole, stop.signal), createLane(fetchWhole, stop.signal)]

  function retry(): void {
    for (const root of failed.values()) old.add(root)
    failed.clear()
  }

  async function backlog(): Promise<void> {
    for await (const { recursive } of keptRecords(context.repository.datastore, {
      owner: db.address,
      signal: stop.signal,
    })) {
      for (const root of recursive) old.add(root)
    }
  }

  const timer = setInterval(retry, RETRY_MS)
  const end = (): void => {
    stop.abort()
    clearInterval(timer)
  }
  db.events.on('update', ({ operation }) => {
    for (const root of valueLinks(operation)) fresh.add(root)
  })
  db.events.on('join', retry)
  db.events.on('close', end)
  await backlog().catch(async (error) => {
    await db.close()
    throw error
  })
  return db
}

/** Works through roots, a few at a time and each once while it waits. */
function createLane(work: (root: CID) => Promise<void>, signal: AbortSignal): { add(root: CID): void } {
  const waiting = new Map<string, CID>()
  let running = 0

  async function run(): Promise<void> {
    running++
    for (const [key, root] of waiting) {
      waiting.delete(key)
      if (!signal.aborted) await work(root)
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
