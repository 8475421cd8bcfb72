import type { BlockBroker, BlockSource } from '@hashloom/interface'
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
    retrieve: async (cid, options) => source.retrieve(await asked(cid), options),
  })
  return checkBrokers(brokers).map((broker) => ({
    name: broker.name,
    ...('retrieve' in broker && guarded(broker)),
    ...('find' in broker && {
      async *find(cid: CID, options: { readonly signal: AbortSignal }) {
        for await (const source of broker.find(await asked(cid), options)) yield guarded(source)
      },
    }),
  })) as BlockBroker[]
}
