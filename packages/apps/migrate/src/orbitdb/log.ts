import { decodeEntry, hashToCid } from '@hashloom/entry'
import { type Cipher, HashloomError, type Refusal, type Replica } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import type { Move } from '../move.ts'

/** About how much of a log is merged at a time. */
const STEP_BYTES = 4 * 1024 * 1024

export function lacks(hash: string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `the block store lacks ${hash}`)
}

/** Verifies and applies the stored entries up to `heads`. If one is missing or refused, those before it stay. */
export async function mergeLog(move: Move, log: Replica, heads: readonly string[], cipher?: Cipher): Promise<void> {
  const { node, abort } = move
  let refusal: Refusal | undefined
  let absent: string | undefined
  for (const head of heads) {
    for (const stop of await stopsUpTo(move, log, head, cipher)) {
      const { refused, missing } = await log.pull([stop], node.repository.blocks, { ...abort, from: 'import' })
      refusal ??= refused[0]
      absent ??= missing[0]
      if (!(await log.has(stop, abort))) break
    }
  }
  for (const head of heads) {
    if (await log.has(head, abort)) continue
    absent ??= (await log.missing({ ...abort, limit: 1 }))[0]
    const reason = refusal ? `the entry ${refusal.hash} is refused: ${refusal.reason}` : lacks(absent ?? head).message
    const { length } = await log.stat(abort)
    throw new HashloomError('ERR_CORRUPT', `only ${length} of its entries were taken: ${reason}`)
  }
}

/**
 * Some ancestors of `head`, oldest first, and then `head`. Pulled from its head alone, a whole log would have to wait in
 * staging for its first entry, and a large one does not fit there.
 */
async function stopsUpTo({ node, abort }: Move, log: Replica, head: string, cipher?: Cipher): Promise<string[]> {
  const stops = [head]
  const pace = createPacer()
  let passed = 0
  for (let hash: string | undefined = head; hash !== undefined && !(await log.has(hash, abort)); await pace()) {
    if (passed >= STEP_BYTES) {
      stops.push(hash)
      passed = 0
    }
    try {
      const { bytes, next, refs } = await decodeEntry(await node.repository.blocks.get(hashToCid(hash), abort), {
        cipher,
      })
      // The last of `refs` is the furthest back, and the entries in between are taken to be of this one's size.
      passed += bytes.length * (refs.length + 1)
      hash = refs.at(-1) ?? next[0]
    } catch (error) {
      // The pull meets this entry too, and says what is wrong with it.
      if (error instanceof HashloomError) break
      throw error
    }
  }
  return stops.reverse()
}
