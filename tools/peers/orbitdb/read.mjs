// node read.mjs <directory> <jobs.json>: OrbitDB takes in each job's blocks and heads, with all its checks, then writes.
// Prints, for each job, what it read before and after writing, and the blocks of what it wrote.
import { readFileSync } from 'node:fs'
import { Entry } from '@orbitdb/core'
import SimpleEncryption from '@orbitdb/simple-encryption'
import { CID } from 'multiformats/cid'
import { openNode } from './node.mjs'

const [directory, file] = process.argv.slice(2)
const { ipfs, orbitdb, close } = await openNode(directory)
const hex = (bytes) => Buffer.from(bytes).toString('hex')
const results = []

for (const { address, blocks, heads, passwords = {}, list, write } of JSON.parse(readFileSync(file, 'utf8'))) {
  for (const [cid, bytes] of Object.entries(blocks)) {
    await ipfs.blockstore.put(CID.parse(cid), new Uint8Array(Buffer.from(bytes, 'hex')))
  }
  const encryption = {}
  for (const [hook, password] of Object.entries(passwords)) encryption[hook] = await SimpleEncryption({ password })
  const join = async ({ log }, hashes, { replication, data } = {}) => {
    for (const hash of hashes) {
      await log.joinEntry(await Entry.decode(await log.storage.get(hash), replication?.decrypt, data?.decrypt))
    }
  }
  if (list) {
    const db = await orbitdb.open(list.address, { sync: false })
    await join(db, list.heads)
    await db.close()
  }
  const db = await orbitdb.open(address, { sync: false, encryption })
  await join(db, heads, encryption)
  const before = await db.all()
  const written = write && (await db[write.method](...write.args))
  const own = written ? [hex(orbitdb.identity.bytes), hex(await db.log.storage.get(written))] : []
  results.push({ before, after: await db.all(), blocks: own })
}

await close()
console.log(JSON.stringify(results))
process.exit(0)
