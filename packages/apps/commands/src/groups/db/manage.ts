import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../../definition.ts'
import { escapeName, table } from '../../text.ts'
import { addressOf, DATABASE_ARG, encryptionOf, inCliWords, KEY_OPTIONS, withDatabase, withPasswords } from './open.ts'
import { parseValue, toJson } from './values.ts'

const ALIASES = new Map([
  ['eventlog', 'events'],
  ['log', 'events'],
  ['docs', 'documents'],
])

export const manageCommands: Group = {
  'db create': command({
    summary: 'Create a database, and print its address',
    description: `The same name, type and writers always give the same address, so doing it twice is harmless.

  hashloom db create settings
  hashloom db create people --type=documents --index-by=email
  hashloom db create team --access=members`,
    args: { name: { help: 'Its name, which is part of the address' } },
    options: {
      type: {
        type: 'string',
        alias: 't',
        default: 'keyvalue',
        help: 'keyvalue, documents, collection, events, feed or counter',
      },
      write: {
        type: 'strings',
        delimiter: ',',
        help: "The ids that may write, or '*' for anyone. The default is yours",
      },
      access: {
        type: 'string',
        default: 'ipfs',
        help: 'ipfs (a fixed list), members (private), capabilities, or orbitdb',
      },
      public: { type: 'boolean', help: 'With --access=members, lets anyone read' },
      'index-by': {
        type: 'string',
        help: 'For documents and collections, the field that holds the key. The default is _id',
      },
      meta: { type: 'string', help: 'JSON to store in the manifest' },
      ...KEY_OPTIONS,
    },
    network: 'optional',
    async run({ args, options, node, signal }) {
      const type = ALIASES.get(options.type) ?? options.type
      const { write, access, 'index-by': indexBy } = options
      if (indexBy !== undefined && type !== 'documents' && type !== 'collection') {
        throw new HashloomError('ERR_INVALID', '--index-by goes with --type=documents or --type=collection')
      }
      if (options.public && access !== 'members') {
        throw new HashloomError(
          'ERR_INVALID',
          '--public goes with --access=members; any other database is public anyway',
        )
      }
      const meta = options.meta === undefined ? undefined : parseValue(options.meta)
      const opening = {
        type,
        write,
        access,
        public: options.public,
        meta,
        indexBy,
        encryption: await encryptionOf(options),
        signal,
      }
      const db = await (await node()).open(args.name, opening).catch(inCliWords)
      await db.close()
      return { address: db.address, name: db.name, type: db.type, access: db.access.type }
    },
    text: ({ address }) => `${address}\n`,
    cli: withPasswords,
  }),

  'db list': command({
    summary: 'List the local databases',
    async *run({ node, signal }) {
      yield* await (await node()).databases.list({ signal })
    },
    text: ({ address, type, name }) => `${address} ${escapeName(type).padEnd(9)} ${escapeName(name)}\n`,
  }),

  'db info': command({
    summary: "Show a database's manifest, size, heads and writers",
    args: { database: DATABASE_ARG },
    options: KEY_OPTIONS,
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (db) => {
        const { length, staged } = await db.log.stat()
        return {
          address: db.address,
          name: db.name,
          type: db.type,
          access: db.access.type,
          meta: toJson(db.meta),
          entries: length,
          staged,
          heads: await db.heads(),
          grants: (await db.access.grants?.()) ?? [],
          identity: (await request.node()).identity.id,
          ...(request.online && { replication: await db.status() }),
        }
      }),
    text: ({ address, name, type, access, meta, entries, staged, heads, grants, identity, replication }) =>
      table([
        ['address', address],
        ['name', escapeName(name)],
        ['type', escapeName(type)],
        ['access', escapeName(access)],
        ...(meta === undefined ? [] : [['meta', JSON.stringify(meta)]]),
        ['entries', staged > 0 ? `${entries}, and ${staged} that wait` : entries],
        ...heads.map((hash) => ['head', hash]),
        ...grants.map(({ capability, id, prefix }) => [
          escapeName(capability),
          escapeName(id) + (prefix ? ` under ${escapeName(prefix)}` : '') + (id === identity ? ' (you)' : ''),
        ]),
        ...(replication
          ? [['peers', `${replication.peers.length}${replication.reason ? ` (${replication.reason})` : ''}`]]
          : []),
      ]),
    cli: withPasswords,
  }),

  'db drop': command({
    summary: 'Remove a database from this repository',
    description: "Peers keep their copies. 'hashloom repo gc' then frees the space.",
    args: { database: DATABASE_ARG },
    network: 'optional',
    async run({ args, node }) {
      const opened = await node()
      const address = await addressOf(opened, args.database)
      await opened.databases.drop(address)
      return { address }
    },
    text: ({ address }) => `dropped ${address}\n`,
  }),

  'db export': command({
    summary: 'Write a whole database to standard output as a CAR',
    description: `The file holds the manifest, the access list, every entry and identity, and all that values link to.
Encrypted entries stay encrypted.

  hashloom db export people > people.car`,
    args: { database: DATABASE_ARG },
    options: {
      links: { type: 'boolean', default: true, help: 'Include what values link to, and fail if some is missing' },
    },
    network: 'optional',
    async *run({ args, options, node, signal, describe }) {
      const opened = await node()
      const address = await addressOf(opened, args.database)
      describe({ type: 'application/vnd.ipld.car' })
      yield* opened.databases.export(address, { links: options.links, signal })
    },
  }),

  'db import': command({
    summary: "Restore a database from a CAR of 'db export', and print its address",
    description: 'Every block is hashed and every entry verified. If the database is here already, the two are merged.',
    files: { name: 'file', help: 'The CAR' },
    options: KEY_OPTIONS,
    network: 'optional',
    async run({ options, file, node, signal }) {
      const { databases } = await node()
      const encryption = await encryptionOf(options)
      return { address: await databases.import(file(), { encryption, signal }).catch(inCliWords) }
    },
    text: ({ address }) => `${address}\n`,
    cli: withPasswords,
  }),
}
