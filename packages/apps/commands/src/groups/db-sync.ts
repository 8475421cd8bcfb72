import { setTimeout as sleep } from 'node:timers/promises'
import { HashloomError, type ReplicationStatus } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { parseDuration } from '../duration.ts'
import { type AnyDatabase, DATABASE_ARG, fromDatabase, KEY_OPTIONS, passwords } from './db/open.ts'
import type { MembersDatabase } from './db/sharing.ts'

const LOOK_MS = 100

interface Report {
  readonly address: string
  /** False for a report of progress. */
  readonly synced: boolean
  readonly entries: number
  /** Of `entries`, those that were not here before the command. */
  readonly added: number
  readonly pending: number
  readonly peers: readonly string[]
}

function stalled(db: AnyDatabase, { reason, lastError, pending }: ReplicationStatus, wait: string): HashloomError {
  const cause =
    reason ?? (pending > 0 ? (lastError ?? 'no entry has come') : 'no peer has taken in the entries from here')
  return new HashloomError('ERR_TIMEOUT', `${db.address} made no progress for ${wait}: ${cause}`)
}

/** Yields whenever the status has changed, until the database is synced. */
export async function* catchUp(
  db: AnyDatabase,
  mutual: boolean,
  wait: string,
  signal: AbortSignal,
): AsyncGenerator<void> {
  const patience = parseDuration(wait, '--wait')
  const stop = new AbortController()
  const done = db.synced({ mutual, signal: stop.signal }).then(() => true)
  done.catch(() => {})
  try {
    for (let seen = '', since = Date.now(); !(await Promise.race([done, sleep(LOOK_MS, false, { signal })])); ) {
      const status = await db.status()
      // A walk through the block store shows only in `received`. Once it is stuck, retries raise that too.
      const now = [(await db.log.stat()).length, status.pending, status.unsent, status.reason || status.received].join()
      if (now !== seen) {
        ;[seen, since] = [now, Date.now()]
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
      'It ends when a peer and this repository each have all that the other had. The peer may run Hashloom or OrbitDB.\n\n' +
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
          const [{ length }, { pending, peers }] = [await db.log.stat(), await db.status()]
          return { address: db.address, synced, entries: length, added: length - before, pending, peers }
        }
        for await (const _ of catchUp(db, !options.pull, options.wait, signal)) {
          if (options.progress) yield report(false)
        }
        if (db.access.type === 'members') {
          await (db as MembersDatabase).members.admitWaiting({ signal })
          for await (const _ of catchUp(db, !options.pull, options.wait, signal));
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
        if (report.synced || (terminal.json && options.progress)) await show(report)
      }
    },
  }),
}
