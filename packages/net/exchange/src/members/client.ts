import { TransientError } from '@hashloom/http'
import {
  type BlockSource,
  HashloomError,
  LIMITS,
  messageOf,
  type PeerStream,
  type SourceFinder,
  type Streams,
} from '@hashloom/interface'
import { onAbort, pause, untilAborted } from '@hashloom/tasks'
import { pushable } from 'it-pushable'
import type { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'
import { type Frame, frameHead, REPLY, REQUEST, readFrames } from './frames.ts'
import { MEMBER_BLOCKS_PROTOCOL } from './server.ts'

const LEAST_ACTIVITY = 4096
const FIRST_PAUSE_MS = 50
const LONGEST_PAUSE_MS = 2000

/** One stream to a peer. Replies come in the order of the requests. */
class Line {
  /** When a fair part of a block last came. A peer that drips bytes cannot hold a read up for ever. */
  lastActive = 0
  readonly #waiting: { resolve(reply: Frame): void; reject(error: unknown): void }[] = []
  /** Requests that are made during one write go together in the next. */
  readonly #unsent: Uint8Array[] = []
  #writing: Promise<PeerStream>

  constructor(opening: Promise<PeerStream>, onEnd: () => void) {
    this.#writing = opening
    this.#read(opening).catch((cause) => {
      onEnd()
      const error = new TransientError('ERR_UNREACHABLE', messageOf(cause), { cause })
      for (const { reject } of this.#waiting.splice(0)) reject(error)
    })
  }

  ask(kind: number, cid: CID, scope: Uint8Array): Promise<Frame> {
    if (this.#unsent.length === 0) {
      this.#writing = this.#writing.then((stream) => stream.write(concat(this.#unsent.splice(0))).then(() => stream))
      // A stream that cannot be written to fails its reader too, which tells all who wait.
      this.#writing.catch(() => {})
    }
    this.#unsent.push(frameHead(kind, cid.bytes.length + scope.length), cid.bytes, scope)
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }))
  }

  async *#watch(stream: PeerStream): AsyncGenerator<Uint8Array> {
    let uncounted = 0
    for await (const chunk of stream) {
      uncounted += chunk.length
      if (uncounted >= LEAST_ACTIVITY) [this.lastActive, uncounted] = [Date.now(), 0]
      yield chunk
    }
  }

  async #read(opening: Promise<PeerStream>): Promise<never> {
    const stream = await opening
    try {
      for await (const reply of readFrames(this.#watch(stream), LIMITS.blockSize)) {
        const request = this.#waiting.shift()
        if (request === undefined) throw new HashloomError('ERR_CORRUPT', 'sent a reply to no request')
        request.resolve(reply)
      }
      throw new HashloomError('ERR_UNREACHABLE', 'has ended the stream')
    } finally {
      stream.abort()
    }
  }
}

/**
 * Gives, for each private database, the broker that asks the peers which `members` lists for it, and nobody else.
 * `count` hears the size of each block that comes, and may refuse it by rejecting.
 */
export function memberBrokers(
  streams: Streams,
  members: (scope: string) => string[],
): (scope: string, count?: (size: number) => Promise<void> | undefined) => SourceFinder {
  const lines = new Map<string, Line>()

  function lineTo(peer: string): Line {
    const line = lines.get(peer) ?? new Line(streams.open(peer, MEMBER_BLOCKS_PROTOCOL), () => lines.delete(peer))
    lines.set(peer, line)
    return line
  }

  return (scope, count) => {
    const named = new TextEncoder().encode(scope)
    const source = (peer: string): BlockSource => ({
      name: peer,
      get lastActive() {
        return lines.get(peer)?.lastActive
      },
      async retrieve(cid, options) {
        // It may have been removed since it was found.
        const asked = members(scope).includes(peer) && lineTo(peer).ask(REQUEST.block, cid, named)
        const reply = asked && (await untilAborted(asked, options?.signal))
        if (!reply || reply.kind !== REPLY.yes)
          throw new HashloomError('ERR_NOT_FOUND', `${peer} does not have block ${cid}`)
        await count?.(reply.body.length)
        return reply.body
      },
    })

    return {
      name: 'members',
      async *find(cid, { signal }) {
        const found = pushable<BlockSource>({ objectMode: true })
        const stop = new AbortController()
        /** Those whose answer is awaited, or was yes. */
        const settled = new Set<string>()
        async function ask(peer: string): Promise<void> {
          settled.add(peer)
          const reply = await lineTo(peer)
            .ask(REQUEST.have, cid, named)
            .catch(() => undefined)
          if (reply?.kind === REPLY.yes) found.push(source(peer))
          else settled.delete(peer)
        }
        // Members come and go, and a keeper may still be fetching the block itself.
        async function poll(): Promise<void> {
          for (let wait = FIRST_PAUSE_MS; !stop.signal.aborted; wait = Math.min(2 * wait, LONGEST_PAUSE_MS)) {
            const present = members(scope)
            for (const peer of settled) if (!present.includes(peer)) settled.delete(peer)
            for (const peer of present) if (!settled.has(peer)) void ask(peer)
            await pause(wait, stop.signal)
          }
        }
        const stopListening = onAbort(signal, () => found.end())
        poll().catch((error) => found.end(error))
        try {
          yield* found
          signal.throwIfAborted()
        } finally {
          stopListening()
          stop.abort()
        }
      },
    }
  }
}
