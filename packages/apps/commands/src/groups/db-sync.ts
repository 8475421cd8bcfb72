import { setTimeout as sleep } from 'node:timers/promises'
import {
  HashloomError,
  type Network,
  type ReplicationProgress,
  type ReplicationStatus,
  type SyncedOptions,
} from '@hashloom/interface'
import type { Libp2pNetwork } from '@hashloom/libp2p'
import { command, type Group } from '../definition.ts'
import { parseDuration } from '../duration.ts'
import { escapeControls } from '../text.ts'
import { type AnyDatabase, DATABASE_ARG, fromDatabase, KEY_OPTIONS, passwords } from './db/open.ts'
import type { MembersDatabase } from './db/sharing.ts'

const LOOK_MS = 100
/** More than questions and heartbeats come to, while a command waits. */
const LEAST_TRAFFIC = 32 * 1024

interface Report {
  readonly address: string
  /** False for a report of progress. */
  readonly synced: boolean
  readonly entries: number
  /** Of `entries`, those that were not here before the command. */
  readonly added: number
  readonly pending: number
  readonly bytes: ReplicationProgress['bytes'] | undefined
  readonly peers: readonly string[]
  /** Why linked content is not kept, if a peer is meant to keep it. */
  readonly problem: string | undefined
}

function stalled(
  db: AnyDatabase,
  { reason, lastError, pending, content }: ReplicationStatus,
  wait: string,
): HashloomError {
  const unkept = content?.unsent ? `a keeper has not got the content of ${content.unsent} link(s)` : undefined
  const untaken = unkept ?? 'no peer has taken in the entries from here'
  const cause = reason ?? (pending > 0 ? (lastError ?? 'no entry has come') : untaken)
  return new HashloomError('ERR_TIMEOUT', `${db.address} made no progress for ${wait}: ${cause}`)
}

/** What `catchUp` waits for, and for how long without progress. */
interface CatchUpOptions extends Pick<SyncedOptions, 'mutual' | 'content'> {
  readonly wait: string
  readonly network: Network | undefined
  readonly signal: AbortSignal
}

/** The bytes that have gone to and from these peers, where the network counts them. */
function trafficWith(network: Network | undefined, peers: readonly string[]): number {
  const counts = peers.map((peer) => (network as Partial<Libp2pNetwork> | undefined)?.bandwidth?.({ peer }))
  return counts.reduce((sum, count) => sum + (count ? count.totalIn + count.totalOut : 0), 0)
}

/** Yields whenever the status has changed, until the database is synced. */
export async function* catchUp(
  db: AnyDatabase,
  { mutual, content, wait, network, signal }: CatchUpOptions,
): AsyncGenerator<void> {
  const patience = parseDuration(wait, '--wait')
  const stop = new AbortController()
  const done = db.synced({ mutual, content, signal: stop.signal }).then(() => true)
  done.catch(() => {})
  try {
    let [seen, since, moved] = ['', Date.now(), 0]
    while (!(await Promise.race([done, sleep(LOOK_MS, false, { signal })]))) {
      const status = await db.status()
      const { pending, unsent, reason, received } = status
      // A walk through the block store shows only in `received`. Once it is stuck, retries raise that too.
      const now = [(await db.log.stat()).length, pending, unsent, status.content?.unsent, reason || received].join()
      const traffic = trafficWith(network, status.peers)
      // On a slow link one large entry or file takes longer than the patience, and changes no count meanwhile.
      if (now !== seen || (!reason && traffic - moved > LEAST_TRAFFIC)) {
        ;[seen, since, moved] = [now, Date.now(), traffic]
        yield
      } else if (Date.now() - since > patience) throw stalled(db, status, wait)
    }
  } finally {
    stop.abort()
  }
}

export const commands: Group = {
  'db sync': command({
    summary: 'Replicate a database with peers',
    description:
      'It ends when a peer and this repository each have all that the other had, and any keeper has\nwhat the entries link to. The peer may run Hashloom or OrbitDB.\n\n' +
      '  hashloom db sync /orbitdb/zdpu… --peer /ip4/192.0.2.7/tcp/4001/p2p/12D3Koo…',
    args: { database: DATABASE_ARG },
    options: {
      peer: { type: 'strings', help: 'The multiaddr of a peer to connect to first' },
      pull: { type: 'boolean', help: 'Do not wait until the peer has the entries from here' },
      follow: { type: 'boolean', alias: 'f', help: 'Go on until interrupted, with a line for each change' },
      wait: { type: 'string', default: '30s', help: 'Fail after this long without progress' },
      progress: { type: 'boolean', help: 'Report progress too' },
      ...KEY_OPTIONS,
    },
    network: 'own',
    async *run(request): AsyncGenerator<Report> {
      const { options, signal } = request
      parseDuration(options.wait, '--wait')
      const node = await request.node()
      const { network } = node
      if (!network) throw new HashloomError('ERR_INVALID', 'db sync needs the network, so it cannot run offline')
      const dials = await Promise.allSettled((options.peer ?? []).map((peer) => network.connect(peer, { signal })))
      const failures = dials.flatMap((dial) => (dial.status === 'rejected' ? [dial.reason] : []))
      const mistake = failures.find(({ code }) => code === 'ERR_INVALID')
      if (mistake || (failures.length > 0 && failures.length === dials.length)) throw mistake ?? failures[0]

      yield* fromDatabase(request, async function* (db) {
        const before = (await db.log.stat()).length
        async function report(synced: boolean): Promise<Report> {
          const [{ length }, { pending, peers, progress, content }] = [await db.log.stat(), await db.status()]
          return {
            address: db.address,
            synced,
            entries: length,
            added: length - before,
            pending,
            bytes: progress?.bytes,
            peers,
            problem: content?.problem,
          }
        }
        const goal = { mutual: !options.pull, wait: options.wait, network, signal }
        for await (const _ of catchUp(db, goal)) {
          if (options.progress) yield report(false)
        }
        if (db.access.type === 'members') {
          await (db as MembersDatabase).members.admitWaiting({ signal })
          for await (const _ of catchUp(db, goal));
        }
        const { content } = await db.status()
        if (goal.mutual && content?.keepers.length && !content.problem) {
          for await (const _ of catchUp(db, { ...goal, content: true }));
        }
        let last = await report(true)
        yield last
        while (options.follow) {
          await sleep(LOOK_MS, undefined, { signal })
          if ((await db.log.stat()).length === last.entries) continue
          last = await report(true)
          yield last
        }
      })
    },
    text: ({ address, entries, added }) =>
      `${address}: ${entries} ${entries === 1 ? 'entry' : 'entries'}, ${added} new\n`,
    async cli({ options, terminal, run, show }) {
      const bar = terminal.progress({ unit: 'entries' })
      for await (const report of run({ ...passwords(options), progress: options.progress ?? terminal.interactive })) {
        if (report.synced) bar.end()
        else bar.update(report.added, report.added + report.pending)
        if (report.synced && report.problem) terminal.warn(`Warning: ${escapeControls(report.problem)}\n`)
        if (report.synced || (terminal.json && options.progress)) await show(report)
      }
    },
  }),
}
