import {
  type AbortOptions,
  type AccessContext,
  type AccessControllerType,
  HashloomError,
  type Operation,
  type StoreContext,
  type StoreReader,
  type Version,
} from '@hashloom/interface'
import { type Access, checkGrantee, type Grant, type GrantOptions, idsIn, notHeld, shippedAccess } from './api.ts'

const WRITING = ['write', 'admin']

/**
 * OrbitDB's mutable list: a second, keyvalue database of ids by capability. An entry does not say which state of the
 * list it was written under, so to agree, replicas admit anyone who was ever listed. Only a writer's own node honours
 * a revocation.
 */
export const orbitdbAccess: AccessControllerType<Access> = {
  type: 'orbitdb',
  create: ({ name, write, database }) => database(name, 'keyvalue', write),
  speaksFor: async (database, { id }) => id !== '*' && (await rootList(database)).includes(id),
  async open(context, options) {
    const { address, retry } = context
    const root = await rootList(context)
    const list = await context.open(`/orbitdb/${context.hash}`, options)
    const everListed = new Set(root)
    const admits = (id: string): boolean => everListed.has(id) || everListed.has('*')
    const note = (version: Version): void => {
      if (WRITING.includes(version.operation.key as string)) for (const id of idsOf(version)) everListed.add(id)
    }
    const readList = async (): Promise<void> => {
      for (const capability of WRITING) for await (const version of list.versions(capability)) note(version)
    }
    const ended = new AbortController()
    const changes = list.changes({ signal: ended.signal })
    await readList()
    const following = (async () => {
      for await (const change of changes) {
        note(change)
        retry()
      }
    })()
    // If it fails, entries that wait are still judged again when they are next sent, and at the next open.
    const followed = following.catch(() => {})
    const denied = (id: string): string =>
      `${id} may not write to ${address}; an admin can allow it with access.grant('write', id)`

    return {
      async canAppend({ author }) {
        if (!admits(author) && (await holds(list, author))) everListed.add(author)
        return admits(author) || { reason: denied(author), retry: true }
      },
      canWrite: async ({ author }) =>
        root.includes(author) || root.includes('*') || (await holds(list, author)) || denied(author),
      api: (handle) => accessOf(() => handle.database(list.address), root, address),
      async close() {
        ended.abort()
        await followed
      },
    }
  },
}

async function rootList({
  address,
  settings,
  load,
}: Pick<AccessContext, 'address' | 'settings' | 'load'>): Promise<string[]> {
  const { type, accessController } = (settings ?? {}) as { type?: unknown; accessController?: unknown }
  if (type !== 'keyvalue' || typeof accessController !== 'string' || !accessController.startsWith('/ipfs/')) {
    throw new HashloomError(
      'ERR_CORRUPT',
      `the access list of ${address} is not a keyvalue database with a fixed write list`,
    )
  }
  return idsIn(await load(accessController.slice('/ipfs/'.length)), 'write', address)
}

function idsOf(version: Version | undefined): string[] {
  const { op, value } = version?.operation ?? {}
  return op === 'PUT' && Array.isArray(value) ? value.filter((id) => typeof id === 'string') : []
}

async function holds(list: StoreReader, id: string): Promise<boolean> {
  for (const capability of WRITING) {
    const ids = idsOf(await list.newest(capability))
    if (ids.includes(id) || ids.includes('*')) return true
  }
  return false
}

function accessOf(list: () => StoreContext, root: readonly string[], address: string): Access {
  async function change(
    capability: string,
    id: string,
    options: GrantOptions | undefined,
    edit: (ids: string[]) => string[],
  ): Promise<string> {
    checkGrantee(capability, id)
    if (options?.prefix !== undefined) {
      throw new HashloomError('ERR_UNSUPPORTED', "a grant for a prefix needs a database with access: 'capabilities'")
    }
    const [hash] = await list().append(async (state): Promise<Operation[]> => {
      const ids = edit(idsOf(await state.newest(capability)))
      return [ids.length > 0 ? { op: 'PUT', key: capability, value: ids } : { op: 'DEL', key: capability, value: null }]
    }, options)
    return hash!
  }

  async function grants(options?: AbortOptions): Promise<Grant[]> {
    const found: Grant[] = []
    for await (const version of list().keys({}, options)) {
      for (const id of idsOf(version)) found.push({ capability: version.key, id })
    }
    const admins = new Set(found.filter(({ capability }) => capability === 'admin').map(({ id }) => id))
    return [...found, ...root.filter((id) => !admins.has(id)).map((id) => ({ capability: 'admin', id }))]
  }

  return shippedAccess(root, {
    grants,
    grant: (capability, id, options) => change(capability, id, options, (ids) => [...new Set([...ids, id])]),
    revoke: (capability, id, options) =>
      change(capability, id, options, (ids) => {
        if (ids.includes(id)) return ids.filter((other) => other !== id)
        if (!root.includes(id)) throw notHeld(capability, id, address)
        throw new HashloomError('ERR_DENIED', `${id} is in the root list of ${address}, and cannot be revoked`)
      }),
  })
}
