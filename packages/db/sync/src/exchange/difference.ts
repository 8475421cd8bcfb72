import type { Replica } from '@hashloom/interface'
import { MAX_BLOCKS, MAX_HEADS, type Message } from '../stream/frames.ts'
import { LARGEST_FRAME } from './line.ts'

// Finding what a follower lacks, as steps from a message to its replies. Nothing here knows of a stream.

export type Want = Extract<Message, { type: 'want' }>

/** Up to this many entries are sent without asking whether the follower has them. */
const FEW = 4
const PER_TIME = 8
/** An offer has between this many and twice this many evenly spaced hashes, and as many of the newest. */
const SAMPLE = 512
const MAX_SCAN = 1_000_000
const FRAME_BLOCKS = MAX_BLOCKS / 4

/**
 * Our heads, and entries ever further below them, in case the peer does not know the heads. `skip` are heads of the
 * peer that we hold or have refused, and do not want again.
 */
export async function firstWant(
  replica: Replica,
  theirHeads: readonly string[],
  skip: readonly string[],
): Promise<Want> {
  const [heads, { time }] = [await replica.heads(), await replica.stat()]
  const theirs = new Set(theirHeads)
  const have = [...heads.slice(0, MAX_HEADS), ...skip.slice(0, MAX_HEADS / 4)]
  if (heads.every((hash) => theirs.has(hash))) return { type: 'want', have, guess: [] }
  const guess = await held(replica, theirHeads.slice(0, MAX_HEADS / 4))
  for (let depth = 0; depth < time; depth = Math.max(1, depth * 2)) {
    const level = { from: time - depth, to: time - depth, limit: PER_TIME }
    for await (const { hash } of replica.byTime(level)) guess.push(hash)
  }
  return { type: 'want', have, guess }
}

/** For a peer that may not learn what we hold: it names only entries that the peer has named itself. */
export async function blindWant(
  replica: Replica,
  theirHeads: readonly string[],
  skip: readonly string[],
): Promise<Want> {
  const have = [...(await held(replica, theirHeads.slice(0, MAX_HEADS))), ...skip.slice(0, MAX_HEADS / 4)]
  return { type: 'want', have, guess: [], ...((await replica.stat()).length > 0 && { blind: true }) }
}

/** The answer to an offer. It has no `guess`, so blocks follow. */
export async function secondWant(replica: Replica, first: Want, offered: readonly string[]): Promise<Want> {
  const found = await held(replica, offered.slice(-3 * SAMPLE))
  return { type: 'want', have: [...new Set([...first.have, ...first.guess, ...found])], guess: [] }
}

/** Either one `offer`, or `blocks`, parents first, and then `done`. */
export async function* answerWant(
  replica: Replica,
  { have, guess, blind }: Want,
  signal?: AbortSignal,
  frameSize: () => number = () => LARGEST_FRAME,
): AsyncGenerator<Message> {
  const known = [...have, ...guess]
  // If we hold all the follower's heads, we know exactly what it has.
  if (blind || (guess.length > 0 && (await held(replica, have)).length < have.length)) {
    const hashes = await sample(replica.since(known, { signal }))
    if (hashes.length > FEW) return yield { type: 'offer', hashes }
  }
  let blocks: Uint8Array[] = []
  let size = 0
  for await (const { bytes } of replica.blocksSince(known, { signal })) {
    if (blocks.length === FRAME_BLOCKS || (blocks.length > 0 && size + bytes.length > frameSize())) {
      yield { type: 'blocks', blocks }
      blocks = []
      size = 0
    }
    blocks.push(bytes)
    size += 4 + bytes.length
  }
  if (blocks.length > 0) yield { type: 'blocks', blocks }
  yield { type: 'done' }
}

async function held(replica: Replica, hashes: readonly string[]): Promise<string[]> {
  const found: string[] = []
  for (const hash of hashes) if (await replica.has(hash)) found.push(hash)
  return found
}

/** All of a short list, in bounded memory however long it is. */
async function sample(hashes: AsyncIterable<string>): Promise<string[]> {
  let spaced: string[] = []
  const newest: string[] = []
  let [count, stride] = [0, 1]
  for await (const hash of hashes) {
    newest[count % SAMPLE] = hash
    if (count % stride === 0 && spaced.push(hash) === 2 * SAMPLE) {
      spaced = spaced.filter((_, index) => index % 2 === 0)
      stride *= 2
    }
    if (++count === MAX_SCAN) break
  }
  return [...new Set([...spaced, ...newest])]
}
