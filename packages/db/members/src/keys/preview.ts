// A joiner's wrap is among the last entries of the log. Sent ahead, it lets them index each entry as it comes, in place
// of storing all and reading all again. Nothing is taken on trust: a key is used only once the log commits to it.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { ReplicaOpening, ReplicaPeers, ReplicationHooks } from '@hashloom/interface'
import { concatBytes } from '@noble/hashes/utils.js'
import { equals } from 'multiformats/bytes'
import type { Core } from '../core.ts'
import { WRAP } from '../roster/controls.ts'
import type { Preview } from './keyring.ts'

/** Starts a part that holds a preview. */
const MARK = encodeValue('hashloom keys')
/** Fewer entries before the wrap are read again in less time than the round trip that a preview adds. */
const LONG_LOG = 200
const MAX_WRAPS = 16
const MAX_LINKS = 5000

/** Adds previews to whatever opening `hooks` have. */
export function withPreviews(core: Core, hooks: ReplicationHooks): ReplicationHooks {
  const { opening: inner, start } = hooks
  let peers: ReplicaPeers | undefined

  const opening: ReplicaOpening = {
    describe: async () => inner?.describe() ?? new Uint8Array(),
    async *give(base, have, options) {
      const publicKey = have.length === 0 && options.to !== undefined ? await peers?.member(options.to) : undefined
      const preview = publicKey === undefined ? undefined : await previewFor(core, publicKey)
      if (preview) yield concatBytes(MARK, encodeValue(preview))
      if (inner) yield* inner.give(base, have, options)
    },
    async take(parts, options) {
      const iterator = parts[Symbol.asyncIterator]()
      let next = await iterator.next()
      if (!next.done && equals(next.value.subarray(0, MARK.length), MARK)) {
        const preview = readPreview(next.value.subarray(MARK.length))
        for (const identity of preview ? await core.identities() : []) await core.keys.ring.foresee(identity, preview!)
        next = await iterator.next()
      }
      async function* rest(): AsyncGenerator<Uint8Array> {
        for (; !next.done; next = await iterator.next()) yield next.value
      }
      if (!next.done) await inner?.take(rest(), options)
    },
  }

  return {
    ...hooks,
    opening,
    start(given) {
      peers = given
      return start?.(given)
    },
  }
}

/** What the log holds for a device in any case. A keeper can give it, since it takes no key. */
async function previewFor(core: Core, publicKey: string): Promise<Preview | undefined> {
  const roster = core.committed && (await core.roster(core.committed))
  const person = roster?.members().find(({ id }) => roster.roleOf(id, publicKey))
  if (!roster || !person) return undefined
  const { ledger } = roster
  const own = ledger.wrapsTo(ledger.tag(person.id, publicKey)).filter(({ act }) => roster.has(act))
  if ((own[0]?.act.time ?? 0) < LONG_LOG) return undefined
  const starts = [...ledger.handovers.values()].flat().filter(roster.has)
  return {
    wraps: own
      .slice(-MAX_WRAPS)
      .map(({ act: { control }, offset }) => [control.epoch, control.wraps.subarray(offset, offset + WRAP.size)]),
    links: starts.flatMap(({ control }) => control.earlier.filter(([, { length }]) => length < 200)).slice(-MAX_LINKS),
  }
}

function readPreview(bytes: Uint8Array): Preview | undefined {
  const arePairs = (list: unknown, most: number): boolean =>
    Array.isArray(list) &&
    list.length <= most &&
    list.every((pair) => typeof pair?.[0] === 'string' && pair[1] instanceof Uint8Array && Array.isArray(pair))
  try {
    const preview = decodeValue(bytes) as Preview
    return arePairs(preview.wraps, MAX_WRAPS) && arePairs(preview.links, MAX_LINKS) ? preview : undefined
  } catch {
    return undefined
  }
}
