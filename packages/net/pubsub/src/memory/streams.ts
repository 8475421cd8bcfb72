import { HashloomError, messageOf, type PeerStream, type Streams } from '@hashloom/interface'
import { raceSignal } from 'race-signal'
import type { HubCounters, MemoryPeer } from './peer.ts'

/** Yamux's first window. */
const WINDOW = 256 * 1024

/** One direction of a stream. */
class Pipe {
  readonly chunks: Uint8Array[] = []
  size = 0
  ended = false
  error: Error | undefined
  #waiting: (() => void)[] = []

  changed(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve))
  }

  wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve()
  }
}

export function peerStreams(self: MemoryPeer, counters: HubCounters): Streams {
  return {
    async open(id, protocols, { signal } = {}) {
      signal?.throwIfAborted()
      const other = self.neighbour(id)
      if (other === undefined) throw new HashloomError('ERR_UNREACHABLE', `${id} is not connected`)
      const offered = [protocols].flat()
      const protocol = offered.find((name) => other.handlers.has(name))
      if (protocol === undefined) {
        throw new HashloomError('ERR_UNSUPPORTED', `${id} does not speak ${offered.join(' or ')}`)
      }
      const open = self.links.get(other)!
      const [there, back] = [new Pipe(), new Pipe()]
      const over = (): void => void open.delete(ours)
      const ours = streamEnd({ peer: id, protocol }, back, there, counters, over)
      const theirs = streamEnd({ peer: self.id, protocol }, there, back, counters, over)
      open.add(ours)
      counters.streams++
      Promise.resolve(theirs)
        .then(other.handlers.get(protocol))
        .catch((error) => theirs.abort(error))
      return ours
    },

    async handle(protocol, handler) {
      if (self.handlers.has(protocol)) throw new HashloomError('ERR_EXISTS', `${protocol} is served already`)
      self.handlers.set(protocol, handler)
      return async () => {
        if (self.handlers.get(protocol) === handler) self.handlers.delete(protocol)
      }
    },
  }
}

function streamEnd(
  { peer, protocol }: Pick<PeerStream, 'peer' | 'protocol'>,
  input: Pipe,
  output: Pipe,
  counters: HubCounters,
  over: () => void,
): PeerStream {
  return {
    peer,
    protocol,
    async *[Symbol.asyncIterator]() {
      for (;;) {
        if (input.error !== undefined) throw input.error
        const chunk = input.chunks.shift()
        if (chunk !== undefined) {
          input.size -= chunk.length
          input.wake()
          yield chunk
        } else if (input.ended) return
        else await input.changed()
      }
    },
    async write(bytes, { signal } = {}) {
      signal?.throwIfAborted()
      if (output.error !== undefined) throw output.error
      if (output.ended) throw new HashloomError('ERR_CLOSED', `the stream to ${peer} has ended`)
      counters.streamBytes += bytes.length
      output.chunks.push(bytes)
      output.size += bytes.length
      output.wake()
      while (output.size > WINDOW) {
        await raceSignal(output.changed(), signal)
        if (output.error !== undefined) throw output.error
      }
    },
    async end() {
      if (output.error !== undefined) throw output.error
      output.ended = true
      output.wake()
      if (input.ended) over()
    },
    abort(reason) {
      if (input.ended && output.ended) return
      const why = reason === undefined ? '' : `: ${messageOf(reason)}`
      for (const pipe of [input, output]) {
        pipe.error ??= new HashloomError('ERR_CLOSED', `the stream was aborted${why}`, { cause: reason })
        pipe.wake()
      }
      over()
    },
  }
}
