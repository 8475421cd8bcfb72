// One question and its answer on a stream of their own. Each message is four bytes of length and a DAG-CBOR map:
//
//   asker:    { nonce, tag? }       the tag stands for an address, which a stranger is not told
//   answerer: { nonce, knows? }     shows that it has the address, before the asker says who it is
//   asker:    { ask, proof, … }
//   answerer: { answer, … }
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { statement } from '@hashloom/identity/card'
import {
  type AbortOptions,
  type Challenge,
  HashloomError,
  LIMITS,
  type Network,
  type PeerStream,
} from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { onAbort, untilAborted, withSignal } from '@hashloom/tasks'
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes, randomBytes } from '@noble/hashes/utils.js'
import { fieldsOf, isBytes } from './shapes.ts'

export const PROTOCOL = '/hashloom/join/1.0.0'

export type Message = Readonly<Record<string, unknown>>

/** What is answered to whoever has no business here, whatever the reason. */
export const UNKNOWN: Message = { answer: 'unknown' }

const NONCE = 32
const TIMEOUT_MS = 30_000
const MAX_GREETING = 256
const MAX_QUESTION = 256 * 1024
/** A manifest, the settings of its controller, and some addresses. */
const MAX_ANSWER = 2 * LIMITS.blockSize + 64 * 1024

/** Names a database to those who know its address. */
export function tagOf(address: string): string {
  return toHex(sha256(statement('tag', address)).subarray(0, 16))
}

function knowledge(address: string, { prover, verifier, nonce }: Challenge): string {
  return toHex(sha256(statement('knows', address, prover, verifier, nonce)))
}

interface Talk {
  send(message: Message): Promise<void>
  receive(limit: number): Promise<Message>
}

async function converse<Result>(
  stream: PeerStream,
  signal: AbortSignal,
  work: (talk: Talk) => Promise<Result>,
): Promise<Result> {
  const chunks = stream[Symbol.asyncIterator]()
  const stopListening = onAbort(signal, () => stream.abort(signal.reason))
  let rest: Uint8Array = new Uint8Array()

  async function read(size: number): Promise<Uint8Array> {
    const parts = [rest]
    for (let length = rest.length; length < size; ) {
      const { done, value } = await chunks.next()
      if (done) throw new HashloomError('ERR_UNREACHABLE', `${stream.peer} ended the stream early`)
      parts.push(value)
      length += value.length
    }
    const all = concatBytes(...parts)
    rest = all.subarray(size)
    return all.slice(0, size)
  }

  const talk: Talk = {
    async send(message) {
      const body = encodeValue(message, { maxSize: MAX_ANSWER })
      const frame = concatBytes(new Uint8Array(4), body)
      new DataView(frame.buffer).setUint32(0, body.length)
      await stream.write(frame)
    },
    async receive(limit) {
      const size = new DataView((await read(4)).buffer).getUint32(0)
      if (size > limit) throw new HashloomError('ERR_LIMIT', `${stream.peer} sent a message of ${size} bytes`)
      return fieldsOf(decodeValue(await read(size), { name: `a message of ${stream.peer}` }))
    },
  }
  try {
    const result = await untilAborted(work(talk), signal)
    await stream.end()
    // The stream is over once the other side has ended it too. What it says beyond that is of no use.
    await chunks.next().then(
      ({ done }) => done || stream.abort(),
      () => {},
    )
    return result
  } catch (error) {
    stream.abort(error as Error)
    throw error
  } finally {
    stopListening()
  }
}

/** Asks a connected peer. With an address, the question is put only if the peer has that database. */
export function ask(
  network: Pick<Network, 'id' | 'streams'>,
  peer: string,
  address: string | undefined,
  question: (challenge: Challenge) => Promise<Message>,
  options: AbortOptions,
): Promise<Message> {
  return withSignal({ ...options, timeout: TIMEOUT_MS }, async (signal) =>
    converse(await network.streams!.open(peer, PROTOCOL, { signal }), signal, async ({ send, receive }) => {
      const own = { prover: peer, verifier: network.id, nonce: randomBytes(NONCE) }
      await send({ nonce: own.nonce, tag: address === undefined ? null : tagOf(address) })
      const { nonce, knows } = await receive(MAX_GREETING)
      if (!isBytes(nonce, NONCE) || (address !== undefined && knows !== knowledge(address, own))) return UNKNOWN
      await send(await question({ prover: network.id, verifier: peer, nonce }))
      return receive(MAX_ANSWER)
    }),
  )
}

/** What answers the questions of peers. */
export interface Answerer {
  /** This node's peer id. */
  readonly id: string
  /** The address of the local database with this tag. */
  find(tag: string): Promise<string | undefined>
  answer(question: Message, address: string | undefined, challenge: Challenge): Promise<Message>
}

export function answer(stream: PeerStream, answerer: Answerer, options: AbortOptions): Promise<void> {
  return withSignal({ ...options, timeout: TIMEOUT_MS }, (signal) =>
    converse(stream, signal, async ({ send, receive }) => {
      const { nonce: theirs, tag } = await receive(MAX_GREETING)
      const address = typeof tag === 'string' && /^[0-9a-f]{32}$/.test(tag) ? await answerer.find(tag) : undefined
      if (!isBytes(theirs, NONCE) || (tag !== null && address === undefined)) return send({})
      const nonce = randomBytes(NONCE)
      const knows = address && knowledge(address, { prover: answerer.id, verifier: stream.peer, nonce: theirs })
      await send({ nonce, knows: knows ?? null })
      const question = await receive(MAX_QUESTION)
      await send(await answerer.answer(question, address, { prover: stream.peer, verifier: answerer.id, nonce }))
    }),
  )
}
