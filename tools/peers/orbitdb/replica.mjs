// node replica.mjs <directory>: an OrbitDB node on loopback. Each line of input is a call, [id, method, ...arguments],
// and is answered by a line [id, result] or [id, null, error].
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { multiaddr } from '@multiformats/multiaddr'
import { Identities, IPFSAccessController, KeyStore, OrbitDBAccessController, useDatabaseType } from '@orbitdb/core'
import { Feed } from '@orbitdb/feed-db'
import SimpleEncryption from '@orbitdb/simple-encryption'
import { openNode } from './node.mjs'

useDatabaseType(Feed)
const { libp2p, orbitdb, close } = await openNode(process.argv[2])
const databases = new Map()
const errors = []
const headsOf = async (address) => (await databases.get(address).log.heads()).map(({ hash }) => hash)

const methods = {
  self: () => ({ address: String(libp2p.getMultiaddrs()[0]), id: orbitdb.identity.id, hash: orbitdb.identity.hash }),
  connect: async (address) => void (await libp2p.dial(multiaddr(address))),
  async open(name, { write, mutable, passwords = {}, ...options } = {}) {
    const AccessController = write && (mutable ? OrbitDBAccessController : IPFSAccessController)({ write })
    const encryption = {}
    for (const [hook, password] of Object.entries(passwords)) encryption[hook] = await SimpleEncryption({ password })
    const db = await orbitdb.open(name, { ...options, encryption, ...(AccessController && { AccessController }) })
    db.events.on('error', (error) => errors.push(String(error?.message)))
    databases.set(db.address, db)
    return db.address
  },
  call: (address, method, ...args) => databases.get(address)[method](...args),
  grant: (address, id) => databases.get(address).access.grant('write', id),
  heads: headsOf,
  errors: () => errors,
  /** Opens a keystore, which moves what it held into a compressed table, and adds identities. */
  async addIdentities(path, names) {
    const keystore = await KeyStore({ path })
    const identities = await Identities({ keystore })
    const hashes = []
    for (const id of names) hashes.push((await identities.createIdentity({ id })).hash)
    await keystore.close()
    return hashes
  },
  async fill(address, count) {
    for (let i = 0; i < count; i++) await databases.get(address).put(`k${i}`, { i, text: String(i).padStart(80, 'x') })
  },
  /** Times the replication of a database that is not open yet, up to its one head. */
  async replicate(peer, address) {
    const start = performance.now()
    await methods.connect(peer)
    await methods.open(address)
    await new Promise((resolve) => databases.get(address).events.once('update', resolve))
    return { seconds: (performance.now() - start) / 1000, peakMiB: process.resourceUsage().maxRSS / 1024 }
  },
}

for await (const line of createInterface({ input: process.stdin })) {
  const [id, method, ...args] = JSON.parse(line)
  Promise.try(methods[method], ...args).then(
    (result) => console.log(JSON.stringify([id, result ?? null])),
    (error) => console.log(JSON.stringify([id, null, String(error?.stack)])),
  )
}
await Promise.race([close(), sleep(5000)])
process.exit(0)
