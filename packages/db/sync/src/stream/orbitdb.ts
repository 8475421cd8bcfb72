import { hashBlock } from '@hashloom/entry'
import { HashloomError, type PeerStream } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Backoff, type Scope } from '../flow/scope.ts'
import type { Peer } from '../log/peer.ts'
import type { Walker } from '../log/walker.ts'
import { MAX_HEADS } from './frames.ts'
import { SEQUENCE_MEMORY, splitSequence } from './sequence.ts'

// OrbitDB's heads exchange: both sides send their heads' blocks with no framing, and close. OrbitDB takes each chunk
// for one block, so we send one head to a stream, and a head that might be split by pubsub.

const MAX_STREAMED = 32 * 1024
/** OrbitDB raises `join` at each exchange, so we stop after this many that have not shown it to be up to date. */
const MAX_CHECKS = 6

export function headsProtocol(address: string): string {
  return `/orbitdb/heads${address}`
}

/** Sends one head, if any, and takes in the peer's. Resolves to their hashes. */
export function exchangeHeads(context: Context, peer: Peer, stream: PeerStream, head?: string): Promise<string[]> {
  const { replica, timeout, budget } = context
  return peer.scope.within(async (scope) => {
    scope.onEnd((reason) => stream.abort(reason))
    scope.after(timeout, () => scope.end(new HashloomError('ERR_TIMEOUT', `its heads did not come in ${timeout} ms`)))

    async function send(): Promise<void> {
      const block = head === undefined ? undefined : await replica.block(head)
      if (block && block.length <= MAX_STREAMED) await stream.write(block)
      await stream.end()
    }

    async function receive(): Promise<string[]> {
      scope.onEnd(await budget.take(peer.id, SEQUENCE_MEMORY, scope))
      const heads: string[] = []
      for await (const blocks of splitSequence(stream)) {
        if (heads.length + blocks.length > MAX_HEADS) {
          throw new HashloomError('ERR_LIMIT', `it has sent more than ${MAX_HEADS} heads`)
        }
        for (const bytes of blocks) heads.push((await hashBlock(bytes)).hash)
        await peer.ingest(blocks)
        context.progress.finish()
      }
      return heads
    }

    const [heads] = await scope.race(Promise.all([receive(), send()]))
    return heads
  })
}

/** Exchanges heads over `first`, and again whenever the peer is asked, or has not taken ours in. Never resolves. */
export async function followOrbitDb(
  context: Context,
  peer: Peer,
  scope: Scope,
  walker: Walker,
  first: PeerStream,
  firstTicket: number,
): Promise<never> {
  const { replica, network } = context
  const open = (): Promise<PeerStream> =>
    network.streams!.open(peer.id, headsProtocol(replica.address), { signal: scope.signal })
  const backoff = new Backoff(4 * context.retryDelay)
  let [stream, ticket] = [first, firstTicket]
  for (let checks = 0; ; ) {
    const ours = (await replica.heads()).slice(0, MAX_HEADS)
    const theirs = await exchangeHeads(context, peer, stream, ours[0])
    walker.replace(theirs, ticket)
    const lacking = ours.filter((hash) => !theirs.includes(hash))
    for (const hash of lacking) {
      const block = await replica.block(hash)
      if (block && block.length > MAX_STREAMED) {
        if (block.length <= network.pubsub.maxMessageSize) await network.pubsub.publish(replica.address, block)
      } else if (hash !== ours[0]) await exchangeHeads(context, peer, await open(), hash)
    }

    // The exchange has no acknowledgement, and OrbitDB never asks again. The first check is always made, since what it
    // writes before it has seen our subscription is published to nobody.
    const check = (lacking.length > 0 || checks === 0) && checks++ < MAX_CHECKS
    const pause = check ? backoff.next() : Infinity
    while (ticket === context.ticket) if (!(await peer.asked.wait(scope, pause))) break
    ticket = context.ticket
    stream = await open()
  }
}
