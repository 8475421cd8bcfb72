import { localSession } from '@hashloom/blockstore/session'
import type { Exchange, ExchangeOptions } from '@hashloom/exchange'
import { type BlockSession, type Blockstore, hasCode, type Network, type Repository } from '@hashloom/interface'
import { blockNotFound } from '@hashloom/repository'
import { inScope, publicBlocks, scopesOf } from '@hashloom/scopes'
import type { Context, Membership, Shared } from '../context.ts'

/** The ways in which a node reads: as its own user, for outsiders, and for one private database. */
export interface Readers {
  readonly own: Blockstore
  readonly outward: Blockstore
  readonly session: Shared['reader']
}

function viewOf(repository: Repository, scope: string | null | undefined): Blockstore {
  if (scope === undefined) return repository.blocks
  return scope === null ? publicBlocks(repository) : inScope(repository, scope).blocks
}

export function localReaders(repository: Repository): Readers {
  return {
    own: repository.blocks,
    outward: publicBlocks(repository),
    session: (_root, options) => localSession(viewOf(repository, options?.scope)),
  }
}

export async function fetchingReaders(
  context: Context,
  network: Network,
  membership: () => Membership | undefined,
): Promise<Readers> {
  const { repository, closing } = context
  const { hashers, fetchTimeout: timeout } = context.options
  const { createExchange, memberBrokers, serveMembers, withholding, MEMBER_BLOCKS_PROTOCOL } = await import(
    '@hashloom/exchange'
  )
  const exchanges = new Set<Exchange>()
  const closeAll = (): Promise<unknown> => Promise.all(Array.from(exchanges, (exchange) => exchange.close()))
  // Parts that close earlier may be waiting for a block. A failure is reported by the step below.
  closing.addEventListener('abort', () => closeAll().catch(() => {}))
  context.onClose(async () => void (await closeAll()))

  function start(options: Pick<ExchangeOptions, 'blocks' | 'brokers' | 'lease'>): Exchange {
    const exchange = createExchange({ ...options, hashers, timeout })
    exchanges.add(exchange)
    return exchange
  }

  const brokers = withholding(network.brokers, async (cid) => (await scopesOf(repository, cid)).length > 0)
  const lease = (): ReturnType<Repository['lease']> => repository.lease()
  const own = start({ blocks: repository.blocks, brokers, lease })
  const outward = start({ blocks: publicBlocks(repository), brokers, lease })

  const { streams } = network
  const members = streams && memberBrokers(streams, (scope) => membership()?.provedPeers(scope) ?? [])
  const unhandle = await streams?.handle(MEMBER_BLOCKS_PROTOCOL, (stream) =>
    serveMembers(stream, async (peer, scope) =>
      (await membership()?.proved(peer, scope)) ? viewOf(repository, scope) : undefined,
    ),
  )
  if (unhandle) context.onClose(unhandle)

  const session: Readers['session'] = (root, { scope, counted, remote, ...options } = {}) => {
    if (scope === null) return outward.session(root, options)
    if (scope === undefined) {
      return choosingOnMiss(repository.blocks, own.session(root, options), async () => {
        const [found] = await scopesOf(repository, root)
        return found === undefined ? undefined : session(root, { ...options, scope: found })
      })
    }
    closing.throwIfAborted()
    const scoped = inScope(repository, scope)
    const count = counted ? undefined : (size: number) => membership()?.count(scope, size)
    const exchange = start({
      blocks: remote ? { ...scoped.blocks, get: (cid) => Promise.reject(blockNotFound(cid)) } : scoped.blocks,
      brokers: members ? [members(scope, count)] : [],
      lease: scoped.lease,
    })
    const { get } = exchange.session(root, options)
    // What it has fetched is a cache that nothing names, so a failure to let go of it loses nothing.
    return { get, close: () => void Promise.allSettled([exchange.close()]).then(() => exchanges.delete(exchange)) }
  }
  return { own: own.blocks, outward: outward.blocks, session }
}

/** What is missing under a private root is private too, and must be sought among the members. */
function choosingOnMiss(
  local: Blockstore,
  usual: BlockSession,
  other: () => Promise<BlockSession | undefined>,
): BlockSession {
  let chosen: Promise<BlockSession> | undefined
  return {
    async get(cid, options) {
      if (chosen === undefined) {
        try {
          return await local.get(cid, options)
        } catch (error) {
          if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
        }
      }
      chosen ??= other().then((session) => session ?? usual)
      return (await chosen).get(cid, options)
    },
    close() {
      usual.close()
      chosen?.then(
        (session) => session.close(),
        () => {},
      )
      chosen = Promise.resolve(usual)
    },
  }
}
