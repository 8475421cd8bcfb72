import { mkdir, rename, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { HashloomError, hasCode } from '@hashloom/interface'
import type { HashloomNode, WithMembers } from '@hashloom/node'
import { CID } from 'multiformats/cid'
import { command, type Group } from '../../definition.ts'
import { parseDuration } from '../../duration.ts'
import { table } from '../../text.ts'
import {
  type AnyDatabase,
  addressOf,
  DATABASE_ARG,
  type DatabaseOf,
  encryptionOf,
  inCliWords,
  KEY_OPTIONS,
  passwords,
  withDatabase,
  withPasswords,
} from './open.ts'
import { storedKey } from './values.ts'

const KEYED = ['keyvalue', 'documents', 'collection']

/** Lays the blocks out as a gateway's paths. The statement comes last, so a folder that has it has all. */
async function publish(node: HashloomNode, root: CID, folder: string, signal: AbortSignal | undefined): Promise<void> {
  if (!(await node.blocks.public.has(root))) {
    throw new HashloomError('ERR_DENIED', `the snapshot ${root} is of a private database, or is not in this repository`)
  }
  const { walk } = await import('@hashloom/dag')
  await mkdir(join(folder, 'ipfs'), { recursive: true })
  async function write(cid: CID, bytes: Uint8Array): Promise<void> {
    const path = join(folder, 'ipfs', String(cid.toV1()))
    if ((await stat(path).catch(() => undefined))?.size === bytes.length) return
    await writeFile(`${path}.part`, bytes)
    await rename(`${path}.part`, path)
  }
  for await (const { cid, bytes } of walk(node.blocks.public, [root], { signal })) {
    if (!cid.equals(root) && cid.multihash.code !== 0) await write(cid, bytes)
  }
  await write(root, await node.blocks.public.get(root))
}

/** An erasure drops all history, which a slip of the finger must not. */
async function checkKnown(db: DatabaseOf<'keyvalue'>, key: string | number): Promise<void> {
  for await (const _ of db.history(key, { limit: 1 })) return
  const advice = 'with --force it is erased all the same, for a replica that may have it'
  throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(db.name)} has never had ${JSON.stringify(key)}; ${advice}`)
}

const sealsOf = (db: AnyDatabase): Partial<WithMembers> => db as Partial<WithMembers>

export const historyCommands: Group = {
  'db snapshot': command({
    summary: "Sign a database's current state, and print its CID",
    description: `The next snapshot replaces this one in the repository, so pin one that has to last. With --to, any web
server can serve the folder, and a program can query it as a gateway without downloading it.

  hashloom db snapshot cities
  hashloom db snapshot cities --to=site`,
    args: { database: DATABASE_ARG },
    options: {
      to: { type: 'string', help: 'Also write its blocks, and all that they link to, into this folder as ipfs/CID' },
      ...KEY_OPTIONS,
    },
    network: 'optional',
    run(request) {
      if (request.options.to !== undefined) throw new HashloomError('ERR_INVALID', '--to is for the command line')
      return withDatabase(request, async (db) => {
        const { cid, root } = await db.snapshot({ signal: request.signal })
        return { cid: String(cid), root: String(root) }
      })
    },
    text: ({ cid }) => `${cid}\n`,
    async cli({ options, run, show, node, signal }) {
      for await (const value of run({ ...passwords(options), to: undefined })) {
        if (options.to !== undefined) await publish(await node(), CID.parse(value.cid), options.to, signal)
        await show(value)
      }
    },
  }),

  'db compact': command({
    summary: 'Seal a members database, so that every replica drops its history',
    description: `Only an owner can. The state stays as it is, and members who are away lose nothing.

  hashloom db compact team
  hashloom db compact team --keep=1000`,
    args: { database: DATABASE_ARG },
    options: {
      keep: { type: 'integer', default: 0, help: 'Leave this many of the newest entries as they are' },
      grace: {
        type: 'string',
        default: '720h',
        help: 'For how long attachments outlive the records that linked to them',
      },
    },
    network: 'optional',
    run: ({ args, options, node, signal }) =>
      withDatabase({ args, options: {}, node, signal }, async (db) => {
        const { cid, root } = await db.compact({
          keep: options.keep,
          grace: parseDuration(options.grace, '--grace'),
          signal,
        })
        const { dropped, reason } = await sealsOf(db).compaction!({ signal })
        return { cid: String(cid), root: String(root), dropped, ...(reason && { reason }) }
      }),
    text: ({ dropped, reason }) => `sealed; entries dropped so far: ${dropped}\n${reason ? `${reason}\n` : ''}`,
  }),

  'db erase': command({
    summary: 'Wipe every version of one record from every replica of a members database',
    description: `Only an owner can. It also compacts, so other records keep their values and lose their history.
It cannot bind a replica that chooses to keep a copy.

  hashloom db erase people ada@example.com`,
    args: { database: DATABASE_ARG, key: { help: 'The key, the hash of an event, or the path in a drive' } },
    options: { force: { type: 'boolean', alias: 'f', help: 'Also if this replica has never had the key' } },
    network: 'optional',
    run: ({ args, options, node, signal }) =>
      withDatabase({ args, options: {}, node, signal }, async (db) => {
        const keyed = KEYED.includes(db.type) && sealsOf(db).compaction ? (db as DatabaseOf<'keyvalue'>) : undefined
        const key = keyed ? await storedKey(keyed, args.key) : args.key
        if (keyed && !options.force) await checkKnown(keyed, key)
        if (db.type === 'drive' && !options.force) {
          await (db as unknown as { stat(path: string): Promise<unknown> }).stat(args.key).catch((error) => {
            if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
            throw new HashloomError('ERR_NOT_FOUND', `${error.message}; --force erases a path that was removed`)
          })
        }
        const { complete, reason } = await db.erase(key, { signal })
        return { complete, ...(reason && { reason }) }
      }),
    text: ({ reason }) => (reason ? `erased, but not yet completely: ${reason}\n` : 'erased\n'),
  }),

  'db usage': command({
    summary: 'Show what a database takes here, and how compaction and erasure stand',
    args: { database: DATABASE_ARG },
    options: {
      history: {
        type: 'string',
        help: "'all' has this repository keep the entries that seals drop; 'sealed' ends that",
      },
      ...KEY_OPTIONS,
    },
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (db) => {
        const { options, signal } = request
        if (options.history !== undefined) {
          if (!sealsOf(db).compaction)
            throw new HashloomError('ERR_UNSUPPORTED', `${db.address} always keeps all history`)
          const history = options.history as 'all'
          await (await (await request.node()).open(db.address, { anyType: true, history, signal })).close()
        }
        const status = await sealsOf(db).compaction?.({ signal })
        const compaction = status && { ...status, snapshots: status.snapshots.map(String) }
        return { ...(await db.usage({ signal })), ...(compaction && { compaction }) }
      }),
    text: ({ bytes, entries, compaction }) =>
      table([
        ['bytes', bytes],
        ['entries', entries],
        ...(compaction
          ? [
              ['dropped', compaction.dropped],
              ['history', compaction.history],
              ...(compaction.reason ? [['waiting', compaction.reason]] : []),
              ...(compaction.erasure.reason ? [['erasure', `incomplete: ${compaction.erasure.reason}`]] : []),
            ]
          : []),
      ]),
    cli: withPasswords,
  }),

  'db copy': command({
    summary: "Write a database's current state into a new one, and print its address",
    description: `The copy has none of the history, and you are the writer of all its records. The original stays as it is.
The copy of an encrypted database has the same passwords, unless it has members.

  hashloom db copy people team --access=members`,
    args: { database: DATABASE_ARG, name: { help: 'The name of the new database' } },
    options: {
      access: { type: 'string', help: 'ipfs, members, capabilities or orbitdb. The default is that of the original' },
      public: { type: 'boolean', help: 'With members, lets anyone read' },
      write: { type: 'strings', delimiter: ',', help: 'The ids that may write. The default is yours' },
      unencrypted: { type: 'boolean', help: 'Lets anyone read the copy of a private or encrypted database' },
      ...KEY_OPTIONS,
    },
    network: 'optional',
    async run({ args, options, node: openNode, signal }) {
      const node = await openNode()
      const address = await addressOf(node, args.database)
      const access = options.access ?? (await node.databases.list()).find((each) => each.address === address)?.access
      if (options.public && access !== 'members') throw new HashloomError('ERR_INVALID', '--public goes with members')
      const encryption = await encryptionOf(options)
      const copy = await node.databases
        .copy(address, args.name, {
          ...{ access, public: options.public, write: options.write, source: { encryption }, signal },
          encryption: options.unencrypted ? false : access === 'members' ? undefined : encryption,
        })
        .catch(inCliWords)
      await copy.close()
      return { address: copy.address }
    },
    text: ({ address }) => `${address}\n`,
    cli: withPasswords,
  }),
}
