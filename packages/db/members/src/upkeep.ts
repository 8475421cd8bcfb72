import { type AccessSession, hasCode } from '@hashloom/interface'
import { pause } from '@hashloom/tasks'
import type { Core } from './core.ts'
import { isControl } from './roster/controls.ts'

/** In a large team everybody sees the same gap at once. Each waits for a random time, so that few of them fill it. */
const WAIT = { freeMembers: 8, msPerMember: 20, longestMs: 10_000 }

/** Writes what this device owes, if anything: its own card after a recovery, a request for keys, and keys for others. */
export async function tend(core: Core, session: AccessSession, wait?: AbortSignal): Promise<void> {
  const [state, identity] = [await session.state(), await session.identity()]
  const roster = await core.roster(state)
  if (!(await core.recoveryCard(roster, identity))) {
    if (!(await core.keys.isDue(state, identity))) return
    const longest = Math.min((roster.members().length - WAIT.freeMembers) * WAIT.msPerMember, WAIT.longestMs)
    if (wait && longest > 0) await pause(Math.random() * longest, wait)
  }
  await session.write(async function* (state, identity) {
    yield* core.recover(state, identity)
    yield* core.keys.share(state, identity)
  })
}

/** Tends now, and after each change of members or keys that came from elsewhere. Returns the function that ends this. */
export function keepTending(core: Core, session: AccessSession): () => Promise<void> {
  const stopped = new AbortController()
  let running: Promise<void> | undefined
  let due = false

  async function run(): Promise<void> {
    while (due && !stopped.signal.aborted) {
      due = false
      await tend(core, session, stopped.signal).catch((error) => {
        // Without its passphrase a node cannot sign, and still serves.
        if (!hasCode(error, 'ERR_CLOSED') && !hasCode(error, 'ERR_DECRYPT')) session.log.emit('error', error)
      })
    }
    running = undefined
  }

  function wake(): void {
    due = true
    running ??= run()
  }

  const unlisten = session.log.onChange(({ source, entries }) => {
    if (source !== 'write' && entries.some(({ operation }) => isControl(operation))) wake()
  })
  wake()
  return async () => {
    unlisten()
    stopped.abort()
    await running
  }
}
