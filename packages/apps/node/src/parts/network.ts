import { HashloomError, type Network } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { publicBlocks } from '@hashloom/scopes'
import type { NodeBlocks } from '../api/dag.ts'
import type { Context, Membership, Part } from '../context.ts'
import { withDenylist } from './denylist.ts'
import { fetchingReaders, localReaders } from './network-readers.ts'
import { trackSessions } from './network-sessions.ts'

export async function networkPart(
  context: Context<'keys'>,
): Promise<Part<'network' | 'blocks', 'reader' | 'reading' | 'useMembership'>> {
  const repository = withDenylist(context)
  const { network: factory, hashers } = context.options
  let network: Network | undefined
  let membership: Membership | undefined

  if (factory !== undefined) {
    if (typeof factory?.start !== 'function') {
      throw new HashloomError('ERR_INVALID', 'network must be the result of a function such as libp2pNetwork()')
    }
    const started = await factory.start({
      blocks: publicBlocks(repository),
      datastore: repository.datastore,
      privateKey: () => context.keys.export('self'),
      hashers,
    })
    context.onClose(() => started.close())
    network = started
  }
  const readers = network
    ? await fetchingReaders({ ...context, repository }, network, () => membership)
    : localReaders(repository)
  const { own: store, outward } = readers
  const { session, reading } = trackSessions(readers.session)

  const blocks: NodeBlocks = {
    get: (cid, options) => store.get(cid, options),
    async put(cid, bytes, options) {
      checkProtection('blocks.put', options)
      return store.put(cid, bytes, options)
    },
    async putMany(list, options) {
      checkProtection('blocks.putMany', options)
      return store.putMany(list, options)
    },
    has: (cid, options) => store.has(cid, options),
    delete: (cid, options) => store.delete(cid, options),
    cids: (options) => store.cids(options),
    recycle: (bytes) => repository.blocks.recycle?.(bytes),
    session,
    public: {
      get: (cid, options) => outward.get(cid, options),
      has: (cid, options) => outward.has(cid, options),
      session: (root) => session(root, { scope: null, cache: true }),
    },
  }
  const useMembership = (given: Membership): void => {
    membership = given
  }
  return { api: { network, blocks }, shared: { reader: session, reading, useMembership } }
}
