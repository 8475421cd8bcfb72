import type { Context } from '../context.ts'
import { Follower } from '../exchange/follow.ts'
import { Leader } from '../exchange/lead.ts'
import type { Peer } from '../log/peer.ts'
import { type Channel, unexpected } from './channel.ts'

// The two ends of a stream that carries one log in one direction, which is all that the first release speaks.

/** Frames being verified or committed at once. Reading stops beyond this, which slows the sender. */
const WINDOW = 4

/** Resolves when the peer ends the stream, or with `absent` if it does not have the database open. */
export function follow(context: Context, peer: Peer, channel: Channel): Promise<'absent' | undefined> {
  const follower = new Follower(context, peer, channel)

  async function listen(): Promise<'absent' | undefined> {
    for (;;) {
      while (follower.ingesting.size >= WINDOW) await Promise.race(follower.ingesting)
      const received = await channel.receive()
      if (!received) return undefined
      const { message, release } = received
      if (follower.receive(message, release)) continue
      if (message.type === 'absent') return 'absent'
      throw unexpected(message)
    }
  }

  async function ask(): Promise<never> {
    for (follower.ask('hello'); ; follower.ask()) await peer.asked.wait(channel.scope)
  }

  return Promise.race([ask(), listen()])
}

/** Serves one follower, which has said `hello` with this ticket, until the stream ends. */
export async function lead(context: Context, channel: Channel, ticket: number): Promise<void> {
  const leader = new Leader(context, channel)
  channel.scope.onEnd(context.replica.onChange((change) => leader.changed(change)))
  leader.receive({ type: 'ask', ticket })
  for (let message = await channel.next(); message; message = await channel.next()) {
    if (!leader.receive(message)) throw unexpected(message)
  }
}
