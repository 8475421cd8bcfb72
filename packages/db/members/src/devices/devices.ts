import { createIdentity } from '@hashloom/identity'
import { deviceKeys } from '@hashloom/identity/card'
import { type IdentityKeys, type IdentityStore, readExported } from '@hashloom/identity/store'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { randomSecp256k1Key } from '@hashloom/keys/secp256k1'
import { checkProtection } from '@hashloom/protection'
import { type KnownPeer, ownPlaces, placesOf, withFirstPlaces } from '../joining/book.ts'
import { type Context, type PersonRow, withClub } from '../joining/context.ts'
import { othersPlaces } from '../joining/lobby.ts'
import { checkPlaces, MAX_PLACES } from '../joining/shapes.ts'
import type { Fetched, Follower } from './follow.ts'
import { NEW_PERSON, tendDevices } from './tend.ts'
import { formatLink, formatRecovery, keysIn, parseLink, parseRecovery } from './texts.ts'

/** One device of this node's person. */
export interface Device {
  /** Its signing key, which names it. */
  readonly publicKey: string
  /** What it was called when it was linked from here. */
  readonly name: string | undefined
  /** Whether it is this one. */
  readonly own: boolean
  /** Whether it has the root key, and so cannot be removed alone. */
  readonly holdsRoot: boolean
  /** `doubted` was removed from some database, so it is added to no further one. */
  readonly state: 'active' | 'doubted' | 'removed'
  /** The addresses of the local databases that it is in. */
  readonly databases: readonly string[]
}

/** Where to dial. */
export interface PeersOptions extends AbortOptions {
  /** Addresses beside those that the node knows, or that the text holds. */
  readonly peers?: readonly string[] | undefined
}

/** How a node becomes a person's device. */
export interface BecomeOptions extends PeersOptions {
  /** Also if it is a member of databases under another id. It cannot use those until `identity.restore`. */
  readonly force?: boolean | undefined
}

/** `node.devices`: the devices of one person, which share an id and the person's databases with members. */
export interface Devices {
  /** The text that makes another node a device of this person. It is a secret. Only a device with the root key links. */
  link(options?: PeersOptions & { readonly name?: string | undefined }): Promise<string>
  /** Switches to the identity in the text of `link`, and fetches the person's databases. Later ones follow by themselves. */
  accept(text: string, options?: BecomeOptions): Promise<Fetched>
  /** The text that restores this person with no device left. It holds the root key, and the addresses of keepers. */
  recoveryText(options?: PeersOptions): Promise<string>
  /** Makes this node a new device with the root key in that text, and fetches the person's databases. */
  recover(text: string, options?: BecomeOptions): Promise<Fetched>
  /** Asks the person's other devices and keepers now for the databases that are not here yet. */
  fetch(options?: PeersOptions): Promise<Fetched>
  /** Those that were linked from here or are in a local database. */
  list(options?: AbortOptions): Promise<Device[]>
  /** Removes a linked device from all the person's databases, also from those that come later. It takes the root key. */
  remove(publicKey: string, options?: AbortOptions): Promise<void>
}

/** `follower` is undefined without a network. */
export function createDevices(context: Context, store: IdentityStore, follower: Follower | undefined): Devices {
  const { host, rows, dialler } = context

  async function changePerson(change: (row: PersonRow) => Partial<PersonRow>): Promise<void> {
    await rows.people.update(store.id, (row = NEW_PERSON) => ({ ...row, ...change(row) }))
  }

  /** One that fails keeps no other from being changed. */
  async function tendAll(options?: AbortOptions): Promise<void> {
    const failures: unknown[] = []
    for (const address of await host.list()) {
      await withClub(context, address, (club) => tendDevices(context, club), options).catch((error) =>
        failures.push(error),
      )
    }
    if (failures.length > 0) throw failures[0]
  }

  async function keepers(): Promise<string[]> {
    const local = new Set(await host.list())
    const all = (await rows.databases.list()).flatMap(({ address, peers }) => (local.has(address) ? peers : []))
    const byId = new Map<string, KnownPeer>(all.filter(({ keeper }) => keeper).map((peer) => [peer.id, peer]))
    return othersPlaces(context, [...byId.values()])
  }

  const limited = (...lists: (readonly string[] | undefined)[]): string[] =>
    [...new Set(lists.flatMap((list) => list ?? []))].slice(0, MAX_PLACES)

  async function fetch({ peers, signal = host.closing }: PeersOptions = {}): Promise<Fetched> {
    checkPlaces(peers)
    await changePerson((row) => ({ peers: withFirstPlaces(row.peers, peers ?? []) }))
    return follower?.fetch(signal) ?? { databases: [], problem: 'this node has no network' }
  }

  async function become(
    id: string,
    source: string | IdentityKeys | undefined,
    places: readonly string[],
    options: BecomeOptions,
  ): Promise<Fetched> {
    checkPlaces(options.peers)
    const local = await host.list()
    if (source !== undefined && local.length > 0 && options.force !== true) {
      const as = id === store.id ? 'as another device of this person' : `as ${store.id}`
      const advice = 'which it could no longer use; take a new repository, or force it'
      throw new HashloomError('ERR_EXISTS', `this node is in ${local.length} databases with members ${as}, ${advice}`)
    }
    if (source !== undefined) await store.import(source)
    return fetch({ peers: limited(options.peers, places), signal: options.signal })
  }

  async function list(options?: AbortOptions): Promise<Device[]> {
    const { id, publicKey: own } = store
    const found = new Map<string, string[]>([[own, []]])
    const roots = new Set((await context.self()).root ? [own] : [])
    for (const address of await host.list()) {
      const roster = await withClub(context, address, (club) => club.roster(), options)
      for (const { device } of roster.person(id)?.seats ?? []) {
        if (device.holdsRoot) roots.add(device.publicKey)
        found.set(device.publicKey, [...(found.get(device.publicKey) ?? []), address])
      }
    }
    const { linked, removed, doubted } = (await rows.people.get(id)) ?? NEW_PERSON
    return [...new Set([...found.keys(), ...linked.map(({ publicKey }) => publicKey), ...removed])].map(
      (publicKey) => ({
        publicKey,
        name: linked.find((device) => device.publicKey === publicKey)?.name ?? undefined,
        own: publicKey === own,
        holdsRoot: roots.has(publicKey),
        state: removed.includes(publicKey) ? 'removed' : doubted.includes(publicKey) ? 'doubted' : 'active',
        databases: found.get(publicKey) ?? [],
      }),
    )
  }

  return {
    list,
    fetch,
    async link(options = {}) {
      checkProtection('devices.link', options)
      checkPlaces(options.peers)
      const { name = null } = options
      // It refuses a name that no card could carry, and an identity that can be no member.
      await deviceKeys(await host.identity(), { name: options.name })
      const exported = await store.link()
      const { card, publicKey } = await linkedCard(exported)
      await changePerson(({ linked }) => ({ linked: [...linked, { publicKey, card, name }] }))
      await tendAll(options)
      follower?.wake()
      return formatLink(exported, limited(options.peers, ownPlaces(host.network), await keepers()))
    },
    async accept(text, options = {}) {
      checkProtection('devices.accept', options)
      const { exported, id, places } = parseLink(text)
      const { publicKey } = await linkedCard(exported)
      if (publicKey !== store.publicKey && id === store.id && (await context.self()).root) {
        throw new HashloomError(
          'ERR_INVALID',
          'this node holds the root key of that person; give the text to the new device',
        )
      }
      return become(id, publicKey === store.publicKey ? undefined : exported, places, options)
    },
    async recoveryText(options = {}) {
      checkProtection('devices.recoveryText', options)
      checkPlaces(options.peers)
      const { rootKey } = keysIn(await store.export())
      if (!rootKey) throw new HashloomError('ERR_DENIED', `the root key of ${store.id} is not on this device`)
      // With a row, this device also looks for the databases that a recovered one makes.
      await changePerson(() => ({}))
      return formatRecovery(rootKey, limited(options.peers, await keepers()))
    },
    async recover(text, options = {}) {
      checkProtection('devices.recover', options)
      const { rootKey, places } = parseRecovery(text)
      const signingKey = randomSecp256k1Key()
      const { id } = await createIdentity({ rootKey, signingKey })
      const here = id === store.id && (await context.self()).root !== undefined
      return become(id, here ? undefined : { rootKey, signingKey }, places, options)
    },
    async remove(publicKey, options) {
      if ((await context.self()).root === undefined) {
        throw new HashloomError(
          'ERR_DENIED',
          `the root key of ${store.id} is not here: remove it from the device that has it`,
        )
      }
      const device = (await list(options)).find((each) => each.publicKey === publicKey)
      if (!device) throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(publicKey)} is no device of ${store.id}`)
      if (device.holdsRoot) {
        const advice = 'have yourself removed from each database, and copy those that you own'
        throw new HashloomError(
          'ERR_DENIED',
          `${publicKey} holds the root key, so it could add itself again; ${advice}`,
        )
      }
      await changePerson(({ linked, removed, peers }) => ({
        linked: linked.filter((each) => each.publicKey !== publicKey),
        removed: [...new Set([...removed, publicKey])],
        peers: peers.filter((peer) => peer.device !== publicKey),
      }))
      dialler?.want(store.id, placesOf((await rows.people.get(store.id))!.peers))
      await tendAll(options)
    },
  }
}

/** The card of the device that an exported identity makes. */
async function linkedCard(exported: string): Promise<{ card: Uint8Array; publicKey: string }> {
  const identity = await readExported(exported)
  return { card: (await deviceKeys(identity)).card, publicKey: identity.publicKey }
}
