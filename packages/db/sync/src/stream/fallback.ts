import { hasCode, messageOf } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Backoff, type Scope } from '../flow/scope.ts'
import type { Peer } from '../log/peer.ts'
import type { Walker } from '../log/walker.ts'
import { Channel, isFault } from './channel.ts'
import { PROTOCOL } from './frames.ts'
import { followOrbitDb, headsProtocol } from './orbitdb.ts'
import { follow } from './single.ts'

/** Keeps a stream for this log alone to a peer on its topic, in the best protocol that the peer speaks. */
export async function keepStream(
  context: Context,
  peer: Peer,
  lifetime: Scope,
  walker: () => Walker,
  changed: () => void,
): Promise<never> {
  const { network, replica, budget, timeout, retryDelay } = context
  const backoff = new Backoff(retryDelay)

  function attempt(): Promise<'absent' | undefined> {
    return lifetime.within(async (scope) => {
      const { ticket } = context
      const cancel = scope.after(timeout, () => scope.end())
      const protocols = [PROTOCOL, headsProtocol(replica.address)]
      const stream = await network.streams!.open(peer.id, protocols, { signal: scope.signal })
      cancel()
      scope.onEnd((reason) => stream.abort(reason))
      scope.check()
      peer.troubled(undefined)
      if (stream.protocol === PROTOCOL) return follow(context, peer, new Channel(stream, scope, budget))
      peer.link = 'orbitdb'
      changed()
      return followOrbitDb(context, peer, scope, walker(), stream, ticket)
    })
  }

  await context.started
  for (;;) {
    const began = performance.now()
    try {
      const outcome = await attempt()
      lifetime.check()
      peer.link = outcome === 'absent' ? 'none' : 'trying'
    } catch (error) {
      lifetime.check()
      peer.link = hasCode(error, 'ERR_UNSUPPORTED') ? 'none' : 'trying'
      if (isFault(error)) context.report(error, peer.id)
      if (peer.link === 'trying') peer.troubled(`the stream to ${peer.id} failed: ${messageOf(error)}`)
    }
    changed()
    if (performance.now() - began > timeout) backoff.reset()
    const pause = backoff.next()
    await lifetime.sleep(Math.min(pause, retryDelay))
    await peer.asked.wait(lifetime, pause - retryDelay)
  }
}
