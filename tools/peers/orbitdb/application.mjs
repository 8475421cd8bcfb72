// node application.mjs <directory> <fs|level>: an application that fills its folders and stops.
// Prints its identity, and what OrbitDB reads in each database.
import { IPFSAccessController, OrbitDBAccessController } from '@orbitdb/core'
import SimpleEncryption from '@orbitdb/simple-encryption'
import { FsBlockstore } from 'blockstore-fs'
import { LevelBlockstore } from 'blockstore-level'
import { CID } from 'multiformats/cid'
import { sha256 } from 'multiformats/hashes/sha2'
import { openNode } from './node.mjs'

const [directory, kind] = process.argv.slice(2)
const { ipfs, orbitdb, close } = await openNode(directory, 'ada', {}, kind === 'fs' ? FsBlockstore : LevelBlockstore)
const open = (name, type, options) => orbitdb.open(name, { type, sync: false, ...options })
const cipher = (password) => SimpleEncryption({ password })

const photo = new TextEncoder().encode('a photo')
const link = CID.createV1(0x55, await sha256.digest(photo))
await ipfs.blockstore.put(link, photo)

const notes = await open('notes', 'keyvalue')
for (let index = 0; index < 12; index++) await notes.put(`key ${index % 5}`, index)
await notes.del('key 1')
const album = await open('album', 'keyvalue')
await album.put('first', link)
const people = await open('people', 'documents')
await people.put({ _id: 'ada', born: 1815 })
const values = await open('values', 'keyvalue', { encryption: { data: await cipher('for values') } })
await values.put('secret', 1)
const entries = await open('entries', 'keyvalue', { encryption: { replication: await cipher('for entries') } })
await entries.put('secret', 2)
const empty = await open('empty', 'events')

// A second writer, whose entries have come by replication: one beside ours, and one under a grant.
const other = await openNode(`${directory}-other`, 'grace')
await ipfs.blockstore.put(CID.parse(other.orbitdb.identity.hash), other.orbitdb.identity.bytes)
async function receive(db, value, options) {
  const theirs = await other.orbitdb.open(db.name, { type: 'events', sync: false, ...options })
  const hash = await theirs.add(value)
  await ipfs.blockstore.put(CID.parse(hash), await theirs.log.storage.get(hash))
  await db.log.joinEntry(await theirs.log.get(hash))
}
const anyone = { AccessController: IPFSAccessController({ write: ['*'] }) }
const chat = await open('chat', 'events', anyone)
await chat.add('from ada')
await receive(chat, 'from grace', anyone)

const granted = { AccessController: OrbitDBAccessController({ write: [orbitdb.identity.id] }) }
const team = await open('team', 'events', granted)
await team.access.grant('write', other.orbitdb.identity.id)
const list = await orbitdb.open(team.access.address)
await other.ipfs.blockstore.put(CID.parse(orbitdb.identity.hash), orbitdb.identity.bytes)
const theirList = await other.orbitdb.open('team', {
  type: 'keyvalue',
  sync: false,
  AccessController: IPFSAccessController({ write: [orbitdb.identity.id] }),
})
await theirList.log.joinEntry((await list.log.heads())[0])
await receive(team, 'under a grant', { AccessController: OrbitDBAccessController({ write: [orbitdb.identity.id] }) })

const databases = {}
for (const db of [notes, album, people, values, entries, empty, chat, team]) {
  const heads = (await db.log.heads()).map(({ hash }) => hash)
  databases[db.name] = { address: db.address, heads, all: await db.all() }
}
const { id, hash } = orbitdb.identity
await other.close()
await close()
console.log(JSON.stringify({ id, hash, link: String(link), databases }))
process.exit(0)
