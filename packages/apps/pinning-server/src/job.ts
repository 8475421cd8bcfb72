import { randomUUID } from 'node:crypto'
import { parseCid } from '@hashloom/dag/paths'
import { hasCode, messageOf } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { keep, withLease } from '@hashloom/repository'
import { pause } from '@hashloom/tasks'
import { fetchPin, overQuota } from './fetch.ts'
import { type AccountRow, decode, edit, KEYS, OWNER, type QueueRow, type RequestRow } from './rows.ts'

/** Failures of the request itself. After any other, such as a store that is down, it is tried again. */
const FINAL = [
  'ERR_NOT_FOUND',
  'ERR_QUOTA',
  'ERR_BLOCKED',
  'ERR_CORRUPT',
  'ERR_INVALID',
  'ERR_LIMIT',
  'ERR_UNKNOWN_CODEC',
]

export interface Job {
  readonly account: string
  /** The request's key in its tables. */
  readonly place: string
  /** The queue's row as it was seen. The job is this node's only if that still holds. */
  readonly beat: string | undefined
}

/** Claims a request and works on it, unless another node has been quicker. If it rejects, the request stays queued. */
export async function runJob(
  node: HashloomNode,
  { account, place, beat: seen }: Job,
  interval: number,
  stop: AbortController,
): Promise<void> {
  const { repository } = node
  const { signal } = stop
  let beat = seen

  /** Undefined if the request has been removed, or taken over. */
  async function claim(): Promise<RequestRow | undefined> {
    const next = randomUUID()
    const claimed = await edit(repository, async ({ get, set }) => {
      const [queued, request] = await Promise.all([
        get<QueueRow>(KEYS.queue + place),
        get<RequestRow>(KEYS.requests + place),
      ])
      if (queued === undefined || queued.beat !== beat) return undefined
      set(KEYS.queue + place, { beat: next })
      if (request?.status === 'queued') set(KEYS.requests + place, { ...request, status: 'pinning' })
      return request
    })
    beat = next
    return claimed
  }

  async function keepClaiming(): Promise<void> {
    for (await pause(interval, signal); !signal.aborted; await pause(interval, signal)) {
      if ((await claim().catch(() => undefined)) === undefined) stop.abort()
    }
  }

  /** Two nodes that both think the job theirs do no harm: the first to end it removes it from the queue. */
  const end = (outcome: { readonly bytes: number } | { readonly details: string }): Promise<void> =>
    edit(repository, async ({ get, set, changes }) => {
      const [request, row] = await Promise.all([
        get<RequestRow>(KEYS.requests + place),
        get<AccountRow>(KEYS.accounts + account),
      ])
      if (row === undefined || request?.status !== 'pinning') return
      set(KEYS.queue + place, undefined)
      if ('details' in outcome) return set(KEYS.requests + place, { ...request, status: 'failed', ...outcome })
      const { cid } = request.pin
      if (outcome.bytes > roomOf(row, request)) throw overQuota(roomOf(row, request))
      set(KEYS.requests + place, { ...request, status: 'pinned', held: { cid, ...outcome } })
      set(KEYS.accounts + account, { ...row, bytes: row.bytes + outcome.bytes - (request.held?.bytes ?? 0) })
      changes.push(keep(OWNER, place, { recursive: [parseCid(cid)] }))
    })

  const request = await claim()
  const row = await repository.datastore.get(KEYS.accounts + account)
  if (request === undefined || row === undefined) return
  const beating = keepClaiming()
  try {
    await withLease(repository, async (lease) => {
      await end({ bytes: await fetchPin(node, request.pin, lease, roomOf(decode(row), request), signal) })
    })
    node.announcer?.announce(parseCid(request.pin.cid))
  } catch (error) {
    if (signal.aborted) return
    if (!FINAL.some((code) => hasCode(error, code))) throw error
    await end({ details: messageOf(error) })
  } finally {
    stop.abort()
    await beating
  }
}

function roomOf({ quota = Number.POSITIVE_INFINITY, bytes }: AccountRow, { held }: RequestRow): number {
  return quota - bytes + (held?.bytes ?? 0)
}
