// libp2p's fetch protocol: one request and one response, each a protobuf after its length.
import { HashloomError, type PeerStream } from '@hashloom/interface'
import { varint } from 'multiformats'
import { reader, writer } from 'protons-runtime'
import { RECORD_LIMIT } from './records.ts'

export const FETCH_PROTOCOL = '/libp2p/fetch/0.0.1'

const TIMEOUT = 10_000
const MESSAGE_LIMIT = RECORD_LIMIT + 64
const IDENTIFIER = (1 << 3) | 2
const STATUS = (1 << 3) | 0
const DATA = (2 << 3) | 2
const NOT_FOUND = 1

/** Asks the peer at the other end for what it has under `key`. */
export function fetchValue(stream: PeerStream, key: Uint8Array): Promise<Uint8Array | undefined> {
  return within(stream, async () => {
    await send(stream, writer().uint32(IDENTIFIER).bytes(key).finish())
    return fieldOf(await receive(stream), DATA)
  })
}

export function serveValue(
  stream: PeerStream,
  find: (key: Uint8Array) => Promise<Uint8Array | undefined>,
): Promise<void> {
  return within(stream, async () => {
    const value = await find(fieldOf(await receive(stream), IDENTIFIER) ?? new Uint8Array())
    const response =
      value === undefined ? writer().uint32(STATUS).uint32(NOT_FOUND) : writer().uint32(DATA).bytes(value)
    await send(stream, response.finish())
  })
}

async function within<T>(stream: PeerStream, exchange: () => Promise<T>): Promise<T> {
  const timer = setTimeout(
    () => stream.abort(new HashloomError('ERR_TIMEOUT', `${stream.peer} did not answer`)),
    TIMEOUT,
  )
  try {
    return await exchange()
  } catch (error) {
    stream.abort(error as Error)
    throw error
  } finally {
    clearTimeout(timer)
  }
}

async function send(stream: PeerStream, message: Uint8Array): Promise<void> {
  await stream.write(writer().bytes(message).finish())
  await stream.end()
}

/** Returns as soon as the message is whole, since a peer may wait for the answer before it ends its side. */
async function receive(stream: PeerStream): Promise<Uint8Array> {
  const chunks = stream[Symbol.asyncIterator]()
  const buffer = new Uint8Array(MESSAGE_LIMIT)
  let size = 0
  for (
    let next = await chunks.next();
    !next.done && size + next.value.length <= MESSAGE_LIMIT;
    next = await chunks.next()
  ) {
    buffer.set(next.value, size)
    size += next.value.length
    if (buffer.subarray(0, size).every((byte) => byte >= 0x80)) continue
    const [length, start] = varint.decode(buffer)
    if (size < start + length) continue
    expectEnd(stream, chunks)
    return buffer.subarray(start, start + length)
  }
  throw new HashloomError('ERR_CORRUPT', `${stream.peer} sent a fetch message that is cut short or too long`)
}

/** Frees the stream, whether the peer ends it, sends more, or leaves it open. */
function expectEnd(stream: PeerStream, chunks: AsyncIterator<Uint8Array>): void {
  const timer = setTimeout(() => stream.abort(), TIMEOUT)
  chunks
    .next()
    .then(
      ({ done }) => done || stream.abort(),
      () => stream.abort(),
    )
    .finally(() => clearTimeout(timer))
}

function fieldOf(message: Uint8Array, wanted: number): Uint8Array | undefined {
  for (const fields = reader(message); fields.pos < fields.len; ) {
    const tag = fields.uint32()
    if (tag === wanted) return fields.bytes()
    fields.skipType(tag & 7)
  }
  return undefined
}
