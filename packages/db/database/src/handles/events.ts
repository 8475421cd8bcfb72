import { HashloomError, type StoreContext } from '@hashloom/interface'
import type { StoredEntry } from '@hashloom/log/stored'
import type { DatabaseEvents } from '../types.ts'
import type { Caller } from './caller.ts'
import { Emitter } from './emitter.ts'
import { handleEntry } from './orbitdb.ts'

/** The source of one handle's `db.events`. */
export interface HandleEvents {
  readonly events: Emitter<DatabaseEvents>
  /** Resolves when each received value so far that fails `validate` has been reported. */
  reported(): Promise<void>
  stop(): void
}

/** Turns what the log announces into events. `dropped` is called if another process drops the database. */
export function relayEvents(caller: Caller, context: StoreContext, dropped: () => Promise<void>): HandleEvents {
  const { interpreter } = caller
  const { log } = caller.database
  let following = false
  let reporting: Promise<void> = Promise.resolve()

  const events = new Emitter<DatabaseEvents>((listenedFor) => {
    if (listenedFor !== 'change' || following || caller.closed) return
    following = true
    emitChanges().catch((error) => log.emit('error', error))
  })

  async function emitChanges(): Promise<void> {
    for await (const change of context.changes()) events.emit('change', change)
  }

  async function reportInvalid(entries: readonly StoredEntry[]): Promise<void> {
    for (const entry of entries) {
      const reading = await interpreter.open(entry)
      const fault = reading && (await interpreter.validator!(reading.operation))
      if (fault === undefined) continue
      events.emit('error', new HashloomError('ERR_INVALID', `entry ${entry.hash} is left out, since ${fault}`))
    }
  }

  const stop = log.observe({
    wantsEntries: () => interpreter.validator !== undefined || events.listenerCount('update') > 0,
    changed({ source, entries }) {
      const heard = events.listenerCount('update') + events.listenerCount('write') > 0
      for (const stored of heard ? entries : []) {
        const entry = handleEntry(stored)
        if (source === 'write') events.emit('write', log.address, entry.hash, entry)
        events.emit('update', entry)
      }
      if (interpreter.validator && source !== 'write') reporting = reporting.then(() => reportInvalid(entries))
    },
    event: (name, ...args) => events.emit(name, ...(args as never)),
    dropped,
  })
  return { events, reported: () => reporting, stop }
}
