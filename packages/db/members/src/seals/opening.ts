// A joiner is given the newest seals with their trees, in place of the history. It cannot fetch those itself: with an
// empty log it knows nobody to be a member, and a peer that keeps all history would send it every entry.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { hashToCid, isHash } from '@hashloom/entry'
import { type AbortOptions, type BlockReader, HashloomError } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { readStatement } from '@hashloom/snapshot/sealing'
import { walkTree } from '@hashloom/tree'
import { adoptSeals, stagedSeals } from './adopt.ts'
import type { Context } from './context.ts'
import { holdSeal } from './fetch.ts'
import { rootsOf } from './seal.ts'
import { coveredBy } from './verdicts.ts'

/** The first part. Entries and identities follow, then `END`, then the blocks of each seal in the order of a walk. */
interface Header {
  readonly seals: readonly string[]
  /** Whether the sender has all the history too. */
  readonly whole: boolean
}

const END = Uint8Array.of(0xf6)
const ENTRIES_AT_ONCE = 256

/** Nothing, unless this replica has the trees of seals that the follower lacks. */
export async function* give(
  context: Context,
  have: readonly string[],
  options: AbortOptions,
): AsyncGenerator<Uint8Array> {
  const { core, register, local, log, view, session, history } = context
  const cut = await log.current(options)
  const { newest } = await register.summary(await session.state(options))
  const { keepsHistory } = await local.read()
  const checked =
    keepsHistory && (await Promise.all(newest.map((hash) => local.faultOf(hash)))).every((fault) => fault === '')
  const seals = await register.all(view, checked ? newest : (cut?.seals ?? []))
  const known: string[] = []
  for (const hash of have) if (await view.log.seqOf(hash)) known.push(hash)
  const theirs = await view.log.ancestry(known)
  if (!(await Promise.all(seals.map(({ hash }) => theirs.has(hash)))).includes(false)) return

  const hashes = seals.map(({ hash }) => hash)
  yield encodeValue({ seals: hashes, whole: cut === undefined } satisfies Header)
  const needed = await view.log.ancestry(hashes)
  const covers = await Promise.all(seals.map((seal) => coveredBy(view, seal)))
  const identities = new Set<string>()
  const held: string[] = []
  for await (const hash of view.log.since(known, options)) if (await needed.has(hash)) held.push(hash)
  for (const hash of held) {
    const { operation, identity, bytes } = await view.log.load(hash)
    const stays = operation !== undefined && core.owns(operation)
    if (!stays && (await Promise.all(covers.map((covered) => covered.has(hash)))).includes(true)) continue
    if (!identities.has(identity)) yield (await session.log.block(identity, options))!
    identities.add(identity)
    yield bytes
  }
  yield END

  const { blocks } = history.repository
  for (const seal of seals) {
    const [statement, ...others] = rootsOf(seal)
    yield await blocks.get(statement!, options)
    for (const root of [(await readStatement(blocks, statement!, options)).tree, ...others]) {
      for await (const { bytes } of walkTree(blocks, root, options)) yield bytes
    }
  }
}

/** The sender may be anybody, so no block is stored unless it is the next of a seal that an owner has signed. */
export async function take(
  context: Context,
  parts: AsyncIterable<Uint8Array>,
  options: { readonly from: string } & AbortOptions,
): Promise<void> {
  const { core, seals: shared, register, local, view, session, history } = context
  const { signal } = options
  const source = parts[Symbol.asyncIterator]()
  const broken = (fault: string): HashloomError =>
    new HashloomError('ERR_CORRUPT', `what ${options.from} gave in place of the history of ${core.address} ${fault}`)
  async function next(): Promise<Uint8Array> {
    const { done, value } = await source.next()
    if (done) throw broken('is cut short')
    return value
  }

  const { seals, whole } = (decodeValue(await next()) ?? {}) as Header
  if (!Array.isArray(seals) || !seals.every(isHash)) throw broken('names no seals')
  const { keepsHistory } = await local.read()
  if (keepsHistory && whole) return

  async function takeAll(): Promise<void> {
    const batch: Uint8Array[] = []
    for (let part = await next(); part.length > 1; part = await next()) {
      if (batch.push(part) >= ENTRIES_AT_ONCE) await session.log.ingest(batch.splice(0), options)
    }
    await session.log.ingest(batch, options)
    const staged = await stagedSeals(context, { signal })
    await withLease(history.repository, async (lease) => {
      const inOrder: BlockReader = { get: next }
      for (const hash of seals) {
        const seal = staged.get(hash) ?? ((await register.has(view, hash)) ? await register.get(view, hash) : undefined)
        if (seal === undefined) throw broken(`lacks the seal ${hashToCid(hash)}, or no owner has signed that`)
        await holdSeal(context, seal, { blocks: inOrder, lease, signal, readAhead: 0 })
        if (keepsHistory) await history.keep(`seal/${hash}`, rootsOf(seal))
      }
      // One that wants all history first waits for a while, in case another peer has it.
      if (!keepsHistory) await adoptSeals(context, { only: seals, signal })
    })
  }
  shared.urgent++
  await shared.inTurn(takeAll).finally(() => shared.urgent--)
}
