// Some people with their devices, each a replica, who act at random and hear of each other late and out of order.
import { deviceKeys } from '@hashloom/identity/card'
import { keyvalue } from '@hashloom/stores'
import { expect } from 'vitest'
import { blocksOf, send, testIdentity, testPeer } from '../../../../tools/testing/databases.ts'
import { seededBytes } from '../../../../tools/testing/random.ts'
import { TEND } from '../src/controller.ts'
import { wrapFor } from '../src/keys/wraps.ts'
import { crookedEpoch, epochsOf, forge, put, recipientOf, sealed, twinOf } from './hostile.ts'
import { cardOf, linkedIdentity, replicaAt, STILL } from './team.ts'
import { invitationActs, seatedAccess } from './world-invitations.ts'

const KEYS = ['a1', 'a2', 'b1', 'b2', 'c']
const ROLES = ['keeper', 'reader', 'writer', 'writer', 'writer', 'admin', 'admin', 'admin', 'owner']

export async function createWorld(label) {
  const dice = new Uint16Array(seededBytes(40_000, label).buffer)
  let thrown = 0
  const below = (bound) => dice[thrown++ % dice.length] % bound
  const pick = (list) => list[below(list.length)]
  const shuffled = (list) =>
    list
      .map((item) => [below(9999), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item)

  const [devices, clubs] = [[], new Map()]
  for (let person = 0, people = 3 + below(6); person < people; person++) {
    for (const device of ['', 'phone', 'tablet'].slice(0, 1 + below(3))) {
      const name = `p${person}`
      const identity = device ? await linkedIdentity(name, device) : await testIdentity(name)
      const { id, publicKey } = identity
      devices.push({
        name,
        device,
        id,
        publicKey,
        identity,
        card: await cardOf(identity),
        peer: await testPeer(identity, { accessControllers: [seatedAccess(clubs, identity)] }),
        made: [],
      })
    }
  }
  const [founder] = devices
  founder.db = await founder.peer.open(keyvalue, 'team', { access: 'members', ...STILL })
  for (const device of devices.slice(1)) device.db = await replicaAt(device.peer, founder.db, STILL)
  const { address } = founder.db
  /** Each write that was admitted, with its operation; `honest` if the library made it. */
  const writes = []
  /** Wraps that a member made for somebody whom they pleased. */
  const leaks = []
  const tally = {}
  const count = (what) => (tally[what] = (tally[what] ?? 0) + 1)
  const terms = () => {
    const role = pick(ROLES)
    return { role, prefix: role === 'writer' ? pick([undefined, undefined, 'a', 'b']) : undefined }
  }

  async function deliver(from, to, share = 100) {
    const blocks = shuffled(await blocksOf(from.db, await to.db.heads())).filter(() => below(100) < share)
    const cut = below(blocks.length + 1)
    // Whatever one replica has admitted, every other does.
    for (const part of [blocks.slice(0, cut), blocks.slice(cut)])
      expect((await to.db.log.ingest(part)).refused).toEqual([])
  }

  const inviting = invitationActs({ devices, clubs, pick, below, terms, count, parentsAt })
  const honest = {
    ...inviting.honest,
    async put({ db, id, publicKey }) {
      const operation = put(pick(KEYS), writes.length)
      const members = await db.members.list()
      writes.push({
        hash: await db.put(operation.key, operation.value),
        operation,
        id,
        publicKey,
        members,
        honest: true,
      })
    },
    add: ({ db }) => db.members.add(pick(devices).card, terms()),
    addDevice: ({ db, id }) => db.members.add(pick(devices.filter((other) => below(3) === 0 || other.id === id)).card),
    setRole: ({ db }, { role, prefix } = terms()) => db.members.setRole(pick(devices).id, role, { prefix }),
    remove: ({ db }) => db.members.remove(pick(devices).id),
    removeDevice: ({ db }) => db.members.removeDevice(pick(devices).publicKey),
    tend: ({ db }) => db.members[TEND](),
  }

  /** The heads, or one entry of long ago. */
  async function parentsAt({ db }) {
    const all = await db.log.values()
    return below(4) === 0 || all.length === 0 ? db.heads() : [pick(all).hash]
  }

  const hostile = {
    ...inviting.hostile,
    async backdatedWrite(self) {
      const [epoch, operation] = [pick(epochsOf(self.db)), put(pick(KEYS), writes.length)]
      const entry = epoch && (await forge(self.identity, self.db, sealed(epoch, operation), await parentsAt(self)))
      if (entry && !entry.refusal) writes.push({ hash: entry.hash, operation, id: self.id, publicKey: self.publicKey })
      return entry
    },
    async backdatedChange(self) {
      const { id, publicKey, identity } = pick(devices)
      const { card } = await deviceKeys(identity)
      const operation = pick([
        { op: 'REMOVE', key: id, value: null },
        { op: 'DROP', key: id, value: { publicKey } },
        { op: 'DEVICE', key: id, value: { card } },
        { op: 'GRANT', key: id, value: { role: pick(ROLES), card } },
        { op: 'GRANT', key: id, value: { role: pick(ROLES) } },
      ])
      return forge(self.identity, self.db, operation, await parentsAt(self))
    },
    async plainWrite(self) {
      expect((await forge(self.identity, self.db, put('c', 'plain'))).refusal).toBeDefined()
    },
    async garbage(self) {
      const bytes = epochsOf(self.db).map((epoch) => sealed(epoch, put('c', 'garbage')))[0]
      if (bytes) bytes[bytes.length - 1] ^= 1
      return bytes && forge(self.identity, self.db, bytes)
    },
    async twin({ db, name, device, publicKey }) {
      const entry = pick((await db.log.values()).filter(({ clock }) => clock.id === publicKey))
      if (entry) expect((await db.log.ingest([await twinOf(entry.bytes, name, device)])).refused).toEqual([])
      return entry
    },
    async badEpoch(self) {
      const listed = (await self.db.members.list()).flatMap(({ role, devices }) => (role === 'keeper' ? [] : devices))
      const others = shuffled(devices.filter((other) => other !== self && listed.includes(other.publicKey)))
      const [first, ...rest] = await Promise.all([self, ...others].map(({ identity }) => recipientOf(identity)))
      const [cheated, honoured] = [rest.slice(0, 1 + below(2)), rest.slice(3)]
      const earlier = epochsOf(self.db).map(({ id }) => id)
      const { epoch, operation } = await crookedEpoch(address, [first, ...honoured], cheated, earlier)
      self.made.push(epoch)
      return forge(self.identity, self.db, operation)
    },
    async leak(self) {
      const [epoch, to] = [epochsOf(self.db).at(-1), pick(devices)]
      const wraps = epoch && (await wrapFor(address, epoch, [await recipientOf(to.identity)]))
      const entry = wraps && (await forge(self.identity, self.db, { op: 'KEYS', key: epoch.id, value: { wraps } }))
      if (entry && !entry.refusal) leaks.push({ hash: entry.hash, to })
      return entry
    },
  }

  const menu = [
    ...Array(9).fill('put'),
    ...['invite', 'invite', 'inviteWithdrawn', ...Array(5).fill('inviteAnswered')],
    ...[
      'add',
      'add',
      'addDevice',
      'addDevice',
      'setRole',
      'setRole',
      'remove',
      'remove',
      'removeDevice',
      'removeDevice',
      'tend',
      'tend',
    ],
    ...['backdatedWrite', 'backdatedChange', 'backdatedChange', 'badEpoch', ...Object.keys(hostile)],
  ]

  async function act(name, self) {
    if (name in hostile) {
      const entry = await hostile[name](self)
      return count(entry?.refusal ? `${name} refused` : name)
    }
    return honest[name](self).then(
      () => count(name),
      (error) =>
        ['ERR_DENIED', 'ERR_NOT_FOUND', 'ERR_INVALID'].includes(error.code) ? undefined : Promise.reject(error),
    )
  }

  return {
    ...{ address, devices, clubs, writes, leaks, tally, deliver, shuffled },

    async run(steps) {
      for (const device of devices.slice(1)) {
        const known = (await founder.db.members.list()).some(({ id }) => id === device.id)
        if (below(5) > 0) await founder.db.members.add(device.card, known ? {} : terms())
      }
      for (const _ of [1, 2]) await honest.invite(founder)
      for (const device of devices.slice(1)) await send(founder.db, device.db)
      let sides = devices.map(() => 0)
      for (let step = 0; step < steps; step++) {
        if (below(12) === 0) sides = devices.map(() => below(3))
        const name = pick(menu)
        // Most who try to manage others may, or little would happen.
        const bosses = (await pick(devices).db.members.list()).flatMap(({ role, devices }) =>
          /admin|owner/.test(role) ? devices : [],
        )
        const manages = /^(add|set|remove|invite|backdatedChange)/.test(name) && below(5) > 0
        const self = pick(devices.filter(({ publicKey }) => !manages || bosses.includes(publicKey)))
        const side = devices.filter((_, index) => sides[index] === sides[devices.indexOf(self)])
        if (below(3) > 0) await deliver(pick(side), self)
        await act(name, self)
        if (below(2) === 0) await deliver(self, pick(side), below(3) === 0 ? 70 : 100)
      }
    },

    /** Everybody gets everything and does what they owe, until nothing more is written. Resolves to the rounds taken. */
    async heal() {
      for (let round = 1; ; round++) {
        for (const device of devices.slice(1)) await deliver(device, founder)
        const { length } = await founder.db.log.stat()
        for (const device of devices) {
          await deliver(founder, device)
          await device.db.members[TEND]()
          await deliver(device, founder)
        }
        if ((await founder.db.log.stat()).length === length) return round
        expect(round).toBeLessThan(devices.length + 3)
      }
    },
  }
}
