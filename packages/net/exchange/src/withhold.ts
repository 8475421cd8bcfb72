import type { BlockBroker, BlockSource, SourceFinder } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { checkBrokers } from './exchange.ts'

/**
 * Brokers that never name a secret block to anybody. They look for a random one in its place, so that the read takes as
 * long, and fails with the same words, as one of any block that nobody has.
 */
export function withholding(brokers: readonly BlockBroker[], isSecret: (cid: CID) => Promise<boolean>): BlockBroker[] {
  async function asked(cid: CID): Promise<CID> {
    if (!(await isSecret(cid))) return cid
    const { code, size } = cid.multihash
    return CID.create(cid.version, cid.code, create(code, crypto.getRandomValues(new Uint8Array(size))))
  }
  const guarded = (source: BlockSource): BlockSource => ({
    name: source.name,
    verifies: source.verifies ?? false,
    get lastActive() {
      return source.lastActive
    },
    retrieve: async (cid, options) => source.retrieve(await asked(cid), options),
  })
  return checkBrokers(brokers).map((broker) => {
    if (!('find' in broker)) return guarded(broker)
    const finder: SourceFinder = {
      name: broker.name,
      async *find(cid, options) {
        for await (const source of broker.find(await asked(cid), options)) yield guarded(source)
      },
    }
    return 'retrieve' in broker ? Object.assign(guarded(broker as unknown as BlockSource), finder) : finder
  })
}
