import { valueLinks } from '@hashloom/cbor'
import { linksOf, traverse } from '@hashloom/dag'
import type { Database, Databases, DatabasesOptions } from '@hashloom/database'
import { historyOf } from '@hashloom/database/history'
import type { DriveApi } from '@hashloom/drive'
import { readCard } from '@hashloom/identity/card'
import {
  type AbortOptions,
  type BlockReader,
  type BlockSession,
  type Cipher,
  HashloomError,
  type Identity,
  type Operation,
} from '@hashloom/interface'
import type { WithMembers } from '@hashloom/members'
import { inScope, isScope, makePublic, scopesOf } from '@hashloom/scopes'
import { copyState, openView, snapshotCid } from '@hashloom/snapshot'
import type { CID } from 'multiformats/cid'
import type { CopyOptions, Drive, NodeDatabases, NodeView, NodeViewOptions } from '../api/databases.ts'
import type { Context } from '../context.ts'

/** The node's databases, and the parts that they were made with. */
export interface Parts extends Pick<DatabasesOptions, 'storeTypes' | 'accessControllers'> {
  readonly open: Databases['open']
  readonly list: Databases['list']
}

type SnapshotContext = Context<'identity' | 'identityProviders' | 'reader'>

export function snapshotMethods(context: SnapshotContext, parts: Parts): Pick<NodeDatabases, 'view' | 'copy'> {
  const { repository } = context

  /** A manifest names only the first owner of a database with members. A replica of it knows the others. */
  async function isOwner(address: string, { id, publicKey }: Identity, proof: unknown): Promise<boolean> {
    if (!(await parts.list()).some((each) => each.address === address && each.access === 'members')) return false
    const db = (await parts.open(address, { anyType: true, create: false, sync: false })) as Database & WithMembers
    const member = (await db.members.list().finally(() => db.close())).find((each) => each.id === id)
    const card = proof instanceof Uint8Array ? await readCard(proof).catch(() => undefined) : undefined
    return member?.role === 'owner' && card?.holdsRoot === true && card.id === id && card.publicKey === publicKey
  }

  async function view<Api extends object>(given: CID | string, options: NodeViewOptions = {}): Promise<NodeView<Api>> {
    const { signers = [], encryption, signal } = options
    const cid = snapshotCid(given)
    let session: BlockSession | undefined
    let holder: Database | undefined
    let closed = false
    const blocks: BlockReader = {
      async get(wanted, abort) {
        if (closed) throw new HashloomError('ERR_CLOSED', `the view of ${cid} is closed`)
        context.closing.throwIfAborted()
        return (options.blocks ?? session!).get(wanted, abort)
      },
    }
    async function readFrom(address: string | undefined): Promise<boolean> {
      const secret = address !== undefined && (await isScope(repository.datastore, address))
      session?.close()
      session = options.blocks ? undefined : context.reader(cid, secret ? { scope: address } : {})
      return secret
    }
    async function cipher(address: string): Promise<Cipher | undefined> {
      if (!(await readFrom(address))) return encryption ? (encryption.data ?? encryption.replication) : undefined
      holder = await parts.open(address, { create: false, signal })
      return historyOf(holder).cipher
    }
    async function close(): Promise<void> {
      closed = true
      session?.close()
      await holder?.close()
    }
    try {
      await readFrom(options.address)
      const opened = await openView<Api>(blocks, cid, {
        ...parts,
        ...{ cipher, trusts: isOwner, signal, address: options.address, identityProviders: context.identityProviders },
        signers: Array.isArray(signers) ? [...signers, context.identity.publicKey] : signers,
      })
      return Object.assign(opened, { close })
    } catch (error) {
      await close()
      throw error
    }
  }

  /** A link gives no right to a block, so those of the private database `from` are stored for `to` as well. */
  async function bringLinks(
    from: string,
    to: string,
    operations: readonly Operation[],
    abort: AbortOptions,
  ): Promise<void> {
    const secret = await isScope(repository.datastore, to)
    for (const root of operations.flatMap(valueLinks)) {
      const session = context.reader(root, { scope: from })
      async function visit(cid: CID, options: AbortOptions): Promise<{ links: readonly CID[] }> {
        const block = { cid, bytes: await session.get(cid, options) }
        if ((await scopesOf(repository, cid)).includes(from)) {
          if (secret) await inScope(repository, to).blocks.putMany([block], options)
          else await repository.commit({ blocks: [block], changes: [makePublic(cid)] }, options)
        }
        return { links: linksOf(block) }
      }
      try {
        for await (const _ of traverse([root], visit, abort));
      } finally {
        session.close()
      }
    }
  }

  async function copy(address: string, name: string, given: CopyOptions = {}): Promise<never> {
    const { source: sourceOptions, ...options } = given
    const { signal } = options
    const source = await parts.open(address, { ...sourceOptions, create: false, signal })
    let state: NodeView | undefined
    let target: Database | undefined
    let isNew = false
    try {
      const secret = await isScope(repository.datastore, source.address)
      const saysWhoReads = options.encryption !== undefined || options.access === 'members'
      if ((secret || historyOf(source).cipher) && !saysWhoReads) {
        const advice = "give access: 'members' or an encryption, or encryption: false to let anyone read the copy"
        throw new HashloomError('ERR_DENIED', `${source.address} is encrypted, and its copy would not be; ${advice}`)
      }
      const { cid } = await source.snapshot({ signal })
      state = await view(cid, { ...sourceOptions, address: source.address, signal })
      const { type, meta, indexBy } = source as Database & { indexBy?: string }
      const known = await parts.list({ signal })
      target = await parts.open(name, { meta, ...(indexBy && { indexBy }), ...options, type })
      const to = target.address
      // One that is not listed may still be somebody's, so only one with no entries is taken for new.
      isNew = !known.some((each) => each.address === to) && (await target.log.stat()).length === 0
      if (type === 'drive' && secret !== (await isScope(repository.datastore, to))) {
        await (await import('./drive-copy.ts')).copyFiles(state as NodeView<DriveApi>, target as Drive, { signal })
        return target as never
      }
      const prepare = secret
        ? (list: readonly Operation[]) => bringLinks(source.address, to, list, { signal })
        : undefined
      await copyState(state, target, { prepare, signal })
      return target as never
    } catch (error) {
      // Half a copy must not pass for a whole one.
      await (isNew ? target!.drop() : target?.close())
      throw error
    } finally {
      await state?.close()
      await source.close()
    }
  }

  return { view, copy }
}
