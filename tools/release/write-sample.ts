// Fills the repository in the folder that it is given with some of everything, and prints facts about it as JSON. It is
// also run on the released packages, so it uses only what they have.
import { passwordCipher } from '@hashloom/identity'
import { createNode } from '@hashloom/node'

const directory = process.argv[2]!
const node = await createNode({ directory })
const { cid } = await node.add('hello world\n', { pinName: 'hello' })
await node.pins.add(await node.dag.put({ direct: true }), { recursive: false })
await node.files.write('/notes/a.txt', 'first', { create: true, parents: true })
await node.files.snapshot('before')
await node.files.write('/notes/a.txt', 'x'.repeat(600_000), { truncate: true })
const key = await node.keys.generate('site')
await node.names.publish(cid, { key: 'site', lifetime: 100 * 365 * 86_400_000 })

const values = await node.keyvalue('keyvalue')
await values.putMany([
  ['file', (await node.add('linked', { pin: false })).cid],
  ['k'.repeat(3000), 'long'],
  ['gone', 0],
])
await values.del('gone')
await (await node.eventlog('events')).addMany([1, 2])
const feed = await node.feed('feed')
await feed.remove((await feed.addMany(['milk', 'eggs']))[0]!)
await (await node.counter('counter')).inc(7)
const people = await node.documents('documents', { indexes: { born: 'born', text: { words: ['bio'] } } })
await people.putMany([
  { _id: 'a', born: 1815, bio: 'Engines' },
  { _id: 'b', born: 1912, bio: 'Machines' },
])
await (await node.keyvalue('secret', { encryption: { data: passwordCipher('sample') } })).put('key', 'value')
const team = await node.keyvalue('team', { access: 'capabilities' })
const guest = await createNode()
await team.access.grant('write', guest.identity.id)
const drive = await node.drive('drive')
await drive.write('/a/b.txt', 'in the drive')

const facts = {
  identity: node.identity.id,
  guest: guest.identity.id,
  key: key.id,
  address: values.address,
  driveRoot: String(await drive.root()),
}
await Promise.all([node.close(), guest.close()])

// Unflushed and small, so this stays in the journal.
const later = await createNode({ directory, durability: 'process' })
await (await later.eventlog('events')).add(3)
await later.close()

console.log(JSON.stringify(facts, null, 2))
