import type { Database, OpenOptions } from '@hashloom/database'
import { HashloomError, hasCode, type UniqueControllerType } from '@hashloom/interface'
import type { Devices, Joining, JoiningHost, Joins } from '@hashloom/members/joining'
import type { HashloomNode } from '../api/node.ts'
import type { Context, Opening, Part } from '../context.ts'
import { MEMBERS } from './members.ts'

const PROTOCOL = '/hashloom/join/1.0.0'
/** Holds requests that wait, and people with several devices. A node with neither starts without loading any of this. */
const ACTIVE = 'joining/active/'

const DEVICE_METHODS = [
  'link',
  'accept',
  'recoveryText',
  'recover',
  'fetch',
  'list',
  'remove',
] as const satisfies readonly (keyof Devices)[]

/** The members of the node that are made after this part. */
type Later = () => Pick<HashloomNode, 'open' | 'databases' | 'keep'>

export async function joiningPart(
  context: Context<'network' | 'replicator' | 'identity' | 'signingIdentity' | 'keepUnattended'>,
  later: Later,
): Promise<Part<'join' | 'joins' | 'devices', 'joining'> & { resume(): Promise<void> }> {
  const { repository, closing, options } = context
  const network = context.replicator && context.network
  let loading: Promise<Joining> | undefined
  let loaded: Joining | undefined
  let serving = false
  const methods = (): Promise<typeof import('./joining-methods.ts')> => import('./joining-methods.ts')

  const host: JoiningHost = {
    network,
    closing,
    datastore: repository.datastore,
    patience: options.fetchTimeout ?? 30_000,
    identity: context.signingIdentity,
    list: async () =>
      (await later().databases.list()).flatMap(({ access, address }) => (access === 'members' ? address : [])),
    open: async (address, given) => (await methods()).openHeld(repository, later().open, address, given),
    serves: () => serving,
    keep: context.keepUnattended,
  }

  function load(): Promise<Joining> {
    closing.throwIfAborted()
    loading ??= import('@hashloom/members/joining').then(({ createJoining }) => {
      loaded = createJoining(host, context.identity)
      return loaded
    })
    return loading
  }

  const controller: UniqueControllerType = {
    ...MEMBERS,
    async open(access, abort) {
      if (context.network && !context.network.streams && MEMBERS.isPrivate!(access.settings)) {
        const fault = "this node's network has no direct streams, so it cannot tell members from others"
        const advice = 'use libp2pNetwork(), or make it with public: true'
        throw new HashloomError('ERR_UNSUPPORTED', `${access.address} is private, and ${fault}; ${advice}`)
      }
      return MEMBERS.open(Object.assign({ joining: await load() }, access), abort)
    },
  }

  async function open(plain: Opening, target: string, given: OpenOptions = {}): Promise<Database> {
    // The controller as it is exported knows nothing of this node's network.
    const isOurs =
      (given.access as UniqueControllerType | undefined)?.type === 'members' && 'unique' in Object(given.access)
    const own = isOurs ? { ...given, access: 'members' } : given
    const mayBeRemote = network?.streams && own.create !== false && /^\s*\/?orbitdb\//.test(target)
    const db = await (mayBeRemote
      ? (await methods()).openAnywhere(repository, load, plain, target, own)
      : plain(target, own))
    if (db.access.type === 'members' && !(own.anyType && own.sync === false)) await loaded?.tend(db.address)
    return db
  }

  async function serve(): Promise<void> {
    serving = true
    if ((await host.list()).length === 0) return
    for (const address of await (await load()).serve()) {
      // One that cannot be opened is among the failures that `serve` gives.
      await host.keep(address).catch((error) => (hasCode(error, 'ERR_CLOSED') ? Promise.reject(error) : undefined))
    }
  }

  const forward = <Group extends 'devices' | 'joins'>(
    group: Group,
    names: readonly (keyof Joining[Group])[],
  ): Joining[Group] =>
    Object.fromEntries(
      names.map((name) => [
        name,
        async (...args: unknown[]) => Reflect.apply((await load())[group][name] as () => unknown, undefined, args),
      ]),
    ) as never

  const stopAnswering = await network?.streams?.handle(PROTOCOL, async (stream) => (await load()).answer(stream))
  context.onClose(async () => {
    await stopAnswering?.()
    await (await loading?.catch(() => undefined))?.close()
  })

  return {
    api: {
      join: async (invitation, given) =>
        (await methods()).join(await load(), later(), repository, invitation, given) as never,
      joins: forward('joins', ['list', 'cancel'] satisfies (keyof Joins)[]),
      devices: forward('devices', DEVICE_METHODS),
    },
    shared: { joining: { controller, open, serve } },
    async resume() {
      if (!network?.streams) return
      for await (const _ of repository.datastore.range({ prefix: ACTIVE, limit: 1 })) await (await load()).resume()
    },
  }
}
