import { HashloomError } from '@hashloom/interface'
import type { WithMembers } from '@hashloom/node'
import { command, type Group } from '../../definition.ts'
import { parseSize } from '../../size.ts'
import { escapeName } from '../../text.ts'
import { addressOf, DATABASE_ARG, withDatabase } from './open.ts'

export const keepingCommands: Group = {
  'db add-keeper': command({
    summary: 'Ask a server to keep a private database, which it cannot read',
    description: `The server is a daemon whose Keeper.Owners lists the identity id of the person who made the database.

  hashloom db add-keeper team /dns4/keeper.example/tcp/4001/p2p/12D3…`,
    args: { database: DATABASE_ARG, server: { help: 'Its network address' } },
    options: { token: { type: 'string', help: 'For a server that asks for one' } },
    network: 'own',
    run: ({ args, options, node, signal }) =>
      withDatabase({ args, options: {}, node, signal }, async (db) => {
        const { members } = db as Partial<WithMembers>
        if (members === undefined) {
          const advice = "list its address in the server's Databases.Keep"
          throw new HashloomError('ERR_UNSUPPORTED', `${db.address} has no members; ${advice}`)
        }
        await members.addKeeper(args.server, { token: options.token, signal })
        await db.synced({ mutual: true, content: true, signal })
        return { address: db.address }
      }),
    text: ({ address }) => `${address} is kept\n`,
  }),

  'db quota': command({
    summary: 'List the bytes and quotas of the databases here, or set the quota of one',
    description: `A quota limits what peers can store. Keeper.Quota is that of every database that has none of its own.

  hashloom db quota
  hashloom db quota team 5GB`,
    args: {
      database: { ...DATABASE_ARG, optional: true },
      size: { help: "Such as 5GB, 'none' for no limit, or 'default'", optional: true },
    },
    network: 'optional',
    async *run({ args, node: openNode, signal }) {
      const node = await openNode()
      const address = args.database === undefined ? undefined : await addressOf(node, args.database)
      if (args.size !== undefined) await node.keeper.setQuota(address!, quotaOf(args.size))
      const listed = (await node.keeper.list({ signal })).filter((each) => (address ?? each.address) === each.address)
      if (address !== undefined && listed.length === 0) {
        throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(address)} is not in this repository`)
      }
      yield* listed
    },
    text: ({ address, name, bytes, quota }) =>
      `${address} ${String(bytes).padStart(13)} ${String(quota ?? '-').padStart(13)} ${escapeName(name)}\n`,
  }),
}

function quotaOf(text: string): number | undefined {
  if (text === 'default') return undefined
  const size = text === 'none' ? Number.POSITIVE_INFINITY : parseSize(text)
  if (typeof size === 'number') return size
  throw new HashloomError('ERR_INVALID', `${JSON.stringify(text)} is not a size, such as 500MB or 2GiB`)
}
