import { ANNOUNCE_GAP, type Context } from '../context.ts'
import { Flag } from '../flow/scope.ts'
import { type Channel, unexpected } from './channel.ts'
import { answerWant } from './difference.ts'
import { MAX_BLOCKS, MAX_HEADS } from './frames.ts'

/** Local writes of up to this size go out with their announcement, which saves the follower a round trip. */
const PUSH_BYTES = 128 * 1024

/** Serves one follower, which has said `hello` with this ticket, until the stream ends. */
export async function serve({ replica }: Context, channel: Channel, firstTicket: number): Promise<void> {
  const { scope } = channel
  const changed = new Flag()
  let ticket = firstTicket
  let answering = false
  let fresh: Uint8Array[] = []
  let freshBytes = 0

  scope.onEnd(
    replica.onChange(({ source, entries }) => {
      for (const { bytes } of source === 'write' ? entries : []) {
        freshBytes += bytes.length
        if (freshBytes <= PUSH_BYTES) fresh.push(bytes)
      }
      changed.raise()
    }),
  )

  async function announce(): Promise<never> {
    for (;;) {
      // In this order the heads are at least as new as the ticket and the length.
      const [asked, { length }, heads] = [ticket, await replica.stat(), await replica.heads()]
      const blocks = freshBytes <= PUSH_BYTES && fresh.length <= MAX_BLOCKS && !answering ? fresh : []
      fresh = []
      freshBytes = 0
      if (blocks.length > 0) await channel.send({ type: 'blocks', blocks })
      await channel.send({ type: 'heads', heads: heads.slice(0, MAX_HEADS), length, ticket: asked })
      await scope.sleep(ANNOUNCE_GAP)
      await changed.wait(scope)
    }
  }

  async function listen(): Promise<void> {
    let answered = Promise.resolve()
    for (let message = await channel.next(); message; message = await channel.next()) {
      if (message.type === 'ask') {
        ticket = message.ticket
        changed.raise()
      } else if (message.type === 'want') {
        // A follower that sends a second one early only holds itself up.
        await answered
        answered = answer(message).catch((error) => scope.end(error))
      } else throw unexpected(message)
    }
  }

  async function answer(want: Parameters<typeof answerWant>[1]): Promise<void> {
    answering = true
    for await (const reply of answerWant(replica, want, scope.signal)) await channel.send(reply)
    answering = false
  }

  await Promise.race([announce(), listen()])
}
