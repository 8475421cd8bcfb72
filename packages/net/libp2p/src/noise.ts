import type { MessageStream, SecuredConnection } from '@libp2p/interface'
import { noise, pureJsCrypto } from '@libp2p/noise'
import { createFree, lacksNoiseCipher, ownsChunks } from '#platform'

type Pieces = Uint8Array | Iterable<Uint8Array>

interface NoiseStream {
  readonly handshake?: { decrypt?(message: Pieces): Pieces }
  decrypt?(message: Pieces): Pieces
}

export interface LeanNoise {
  readonly encrypter: ReturnType<typeof noise>
  /** Frees a chunk that has been copied, if it is the whole of a buffer that was decrypted here. */
  recycle(chunk: Uint8Array): void
}

/** Smaller buffers may be slices of a pool, and are not worth the call. */
const WORTH_FREEING = 16 * 1024

const piecesOf = (data: Pieces): Iterable<Uint8Array> => (data instanceof Uint8Array ? [data] : data)

/**
 * Noise that makes less garbage. It skips a copy of each message that is made as scratch space, which the cipher does
 * not need, and frees what a socket has read once that is decrypted. If Noise's insides change, it is left as it is.
 */
export function leanNoise(): LeanNoise {
  const free = createFree()
  const decrypted = new WeakSet<ArrayBufferLike>()

  function trim<Secured extends SecuredConnection<unknown>>(below: MessageStream, secured: Secured): Secured {
    const stream = secured.connection as NoiseStream
    const { handshake } = stream
    if (stream.decrypt === undefined || handshake?.decrypt === undefined) return secured
    const owned = ownsChunks(below)
    stream.decrypt = (message) => {
      const plain = handshake.decrypt!(message)
      for (const { buffer, length } of piecesOf(plain)) if (free && length >= WORTH_FREEING) decrypted.add(buffer)
      // Messages are decrypted in order, so a buffer whose last byte is in this one is done with.
      for (const { buffer, byteOffset, length } of owned ? piecesOf(message) : []) {
        if (buffer.byteLength >= WORTH_FREEING && byteOffset + length === buffer.byteLength) free?.(buffer)
      }
      return plain
    }
    return secured
  }

  return {
    encrypter(components) {
      const encrypter = noise(lacksNoiseCipher() ? { crypto: pureJsCrypto } : {})(components)
      const { secureInbound, secureOutbound } = encrypter
      encrypter.secureInbound = async (below, options) =>
        trim(below, await secureInbound.call(encrypter, below, options))
      encrypter.secureOutbound = async (below, options) =>
        trim(below, await secureOutbound.call(encrypter, below, options))
      return encrypter
    },
    recycle({ buffer, length }) {
      if (length === buffer.byteLength && decrypted.delete(buffer)) free?.(buffer)
    },
  }
}
