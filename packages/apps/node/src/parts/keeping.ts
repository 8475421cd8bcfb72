import type { Database } from '@hashloom/database'
import { HashloomError } from '@hashloom/interface'
import type { NetworkReplicator } from '@hashloom/sync'
import type { KeepOptions } from '../api/databases.ts'
import type { Context, Part } from '../context.ts'
import type { Host } from './databases-hosting.ts'
import type { Accounts, Later } from './keeping/accounts.ts'
import { KEEP_PROTOCOL } from './keeping/protocol.ts'

type Keeping = Part<'keep' | 'keeper', 'replicator' | 'keepContent' | 'keepUnattended' | 'addKeeper'> & {
  /** Call it once the node is whole. */
  start(): Promise<void>
}

/** `later` gives the members of the node that are made after this part. */
export function keepingPart(
  context: Context<'network' | 'reader' | 'useMembership'>,
  replicator: NetworkReplicator | undefined,
  later: Later,
  host: () => Host | undefined,
): Keeping {
  const { keeper: options } = context.options
  if (options !== undefined) checkOptions(options)
  let loading: Promise<Accounts> | undefined
  const requests = (): Promise<typeof import('./keeping/requests.ts')> => import('./keeping/requests.ts')

  function accounts(): Promise<Accounts> {
    loading ??= import('./keeping/accounts.ts').then(({ Accounts }) => new Accounts(context, later))
    return loading
  }

  const keepContent: Keeping['shared']['keepContent'] = async (db, given) =>
    (await import('./keeping/content.ts')).keepContent(context, await accounts(), db, given)

  if (replicator) {
    const { proved, provedPeers } = replicator
    context.useMembership({
      proved,
      provedPeers,
      count: async (address, size) => (await accounts()).count(address, size),
    })
  }
  const metered = async (...call: Parameters<NetworkReplicator>) =>
    replicator!(...(await (await accounts()).metered(...call)))

  async function keep(address: string, given: KeepOptions = {}): Promise<Database> {
    const db = await later().open(address, { anyType: true, signal: given.signal })
    try {
      await host()?.add(db.address, { attach: (own) => keepContent(own, given) })
      await keepContent(db, given)
      return db
    } catch (error) {
      await db.close()
      throw error
    }
  }

  async function keepUnattended(address: string): Promise<void> {
    await (host()?.add(address, { attach: keepContent, later: true }) ?? keep(address))
  }

  return {
    api: {
      keep,
      keeper: {
        list: async (abort) => (await accounts()).list(abort),
        setQuota: async (address, quota) => (await accounts()).setQuota(address, quota),
      },
    },
    shared: {
      replicator: replicator && Object.assign(metered, replicator),
      keepContent,
      keepUnattended,
      addKeeper: async (...call) => (await requests()).addKeeper(context, ...call),
    },
    async start() {
      if (options === undefined || replicator === undefined) return
      // One that cannot be opened must not keep the others from being served. Its peers are told why.
      await later().databases.serve()
      if (options.serves === undefined) return
      const { streams } = context.network!
      if (!streams) throw new HashloomError('ERR_UNSUPPORTED', 'keeper.serves needs a network such as libp2pNetwork()')
      const busy = new Set<string>()
      context.onClose(
        await streams.handle(KEEP_PROTOCOL, async (stream) =>
          (await requests()).answerRequest(context, await accounts(), later, busy, stream),
        ),
      )
    },
  }
}

/** An option that is misspelt would leave a server without its limit. */
function checkOptions(options: unknown): void {
  const { quota = 0, serves = () => false, ...others } = Object(options)
  const isSound = typeof quota === 'number' && quota >= 0 && typeof serves === 'function'
  if (typeof options === 'object' && options !== null && isSound && Object.keys(others).length === 0) return
  throw new HashloomError('ERR_INVALID', 'keeper is { quota, serves }: a number of bytes, and a function')
}
