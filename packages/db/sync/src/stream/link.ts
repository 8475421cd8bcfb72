import { hasCode, messageOf } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Backoff } from '../flow/scope.ts'
import type { Peer } from '../peer.ts'
import type { Walker } from '../walker.ts'
import { Channel } from './channel.ts'
import { Follower } from './follow.ts'
import { PROTOCOL } from './frames.ts'
import { followOrbitDb, headsProtocol } from './orbitdb.ts'

/** A lost connection or a closed database is ordinary. These are worth reporting. */
export function isFault(error: unknown): boolean {
  return !['ERR_CLOSED', 'ERR_UNREACHABLE', 'ERR_UNSUPPORTED'].some((code) => hasCode(error, code))
}

/** Keeps a stream to a peer for as long as it is on the topic, in the best protocol that it speaks. */
export async function keepLink(
  context: Context,
  peer: Peer,
  walker: () => Walker,
  changed: () => void,
): Promise<never> {
  const { network, replica, budget, timeout, retryDelay } = context
  const backoff = new Backoff(retryDelay)

  function attempt(): Promise<'absent' | undefined> {
    return peer.scope.within(async (scope) => {
      const { ticket } = context
      const cancel = scope.after(timeout, () => scope.end())
      const protocols = [PROTOCOL, headsProtocol(replica.address)]
      const stream = await network.streams!.open(peer.id, protocols, { signal: scope.signal })
      cancel()
      peer.troubled(undefined)
      if (stream.protocol === PROTOCOL) return new Follower(context, peer, new Channel(stream, scope, budget)).run()
      scope.onEnd((reason) => stream.abort(reason))
      peer.link = 'orbitdb'
      changed()
      return followOrbitDb(context, peer, walker(), stream, ticket)
    })
  }

  await context.started
  for (;;) {
    const began = performance.now()
    try {
      peer.link = (await attempt()) === 'absent' ? 'none' : 'trying'
    } catch (error) {
      peer.scope.signal.throwIfAborted()
      peer.link = hasCode(error, 'ERR_UNSUPPORTED') ? 'none' : 'trying'
      if (isFault(error)) context.report(error, peer.id)
      if (peer.link === 'trying') peer.troubled(`the stream to ${peer.id} failed: ${messageOf(error)}`)
    }
    changed()
    if (performance.now() - began > timeout) backoff.reset()
    const pause = backoff.next()
    await peer.scope.sleep(Math.min(pause, retryDelay))
    await peer.asked.wait(peer.scope, pause - retryDelay)
  }
}
