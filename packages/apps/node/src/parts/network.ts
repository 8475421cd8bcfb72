import { localSession } from '@hashloom/blockstore/session'
import { HashloomError, type Network } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import type { NodeBlocks } from '../api/dag.ts'
import type { Context, Part } from '../context.ts'
import { trackSessions } from './network-sessions.ts'

export async function networkPart(context: Context<'keys'>): Promise<Part<'network' | 'blocks', 'reader' | 'reading'>> {
  const { repository } = context
  const { network: factory, hashers, fetchTimeout } = context.options
  let network: Network | undefined
  let store = repository.blocks
  let openSession: NodeBlocks['session'] = () => localSession(repository.blocks)

  if (factory !== undefined) {
    if (typeof factory?.start !== 'function') {
      throw new HashloomError('ERR_INVALID', 'network must be the result of a function such as libp2pNetwork()')
    }
    const { createExchange } = await import('@hashloom/exchange')
    const started = await factory.start({
      blocks: repository.blocks,
      datastore: repository.datastore,
      privateKey: () => context.keys.export('self'),
      hashers,
    })
    context.onClose(() => started.close())
    const exchange = createExchange({
      blocks: repository.blocks,
      brokers: started.brokers,
      hashers,
      timeout: fetchTimeout,
      lease: () => repository.lease(),
    })
    // Parts that close earlier may be waiting for a block. A failure is reported by the step below.
    context.closing.addEventListener('abort', () => exchange.close().catch(() => {}))
    context.onClose(() => exchange.close())
    network = started
    store = exchange.blocks
    openSession = exchange.session
  }
  const { session, reading } = trackSessions(openSession)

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
  }
  return { api: { network, blocks }, shared: { reader: session, reading } }
}
