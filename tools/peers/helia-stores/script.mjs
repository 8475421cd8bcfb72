// node script.mjs <bundle of Hashloom's exports> <scenario> <directory>. It prints what it found as JSON.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { unixfs } from '@helia/unixfs'
import { FsBlockstore } from 'blockstore-fs'
import { createHelia } from 'helia'
import { createLibp2p } from 'libp2p'
import { CID } from 'multiformats/cid'

const [bundle, scenario, directory] = process.argv.slice(2)
const hashloom = await import(pathToFileURL(bundle))
const content = readFileSync(join(directory, 'content'))

/** A Helia node with no transport, router or broker. An options object for libp2p would get public defaults. */
async function openHelia(blockstore) {
  return createHelia({ libp2p: await createLibp2p({}), blockstore, routers: [], blockBrokers: [] })
}

async function digest(chunks) {
  const hash = createHash('sha256')
  for await (const chunk of chunks) hash.update(chunk)
  return hash.digest('hex')
}

async function heliaOnOurs() {
  const repository = await hashloom.openDiskRepository(join(directory, 'repository'))
  const helia = await openHelia(hashloom.toInterfaceBlockstore(repository.blocks))
  const fs = unixfs(helia)
  const root = await fs.cp(await fs.addBytes(content), await fs.addDirectory(), 'file')
  await fs.addBytes(Uint8Array.of(1, 2, 3))
  for await (const _ of helia.pins.add(root));
  await helia.gc()
  const read = await digest(fs.cat(root, { path: 'file' }))
  await helia.stop()
  await repository.close()
  return { root: root.toString(), read }
}

async function oursOn(store, reader) {
  const parts = { blocks: hashloom.fromInterfaceBlockstore(store), datastore: hashloom.memoryDatastore() }
  const node = await hashloom.createNode(parts)
  const { cid } = await node.add(content)
  const db = await node.keyvalue('files')
  await db.put('file', cid)
  await node.dag.put('garbage')
  const { removed } = await node.gc()
  const heads = await db.heads()
  await node.close()

  // With a datastore of its own, all that this node learns comes from the foreign store's blocks.
  const other = await hashloom.createNode({ blocks: parts.blocks })
  const copy = await other.open(db.address)
  await copy.merge(heads)
  const value = await copy.get('file')
  const absent = await other.dag
    .get('bafyreihltcnuuyqp2jm24aqydpnlj7b6w3ogwrplomrjtg5rifv44mmjey')
    .catch(({ code }) => code)
  const reads = [await digest(other.cat(value)), await digest(reader.cat(CID.parse(value.toString())))]
  await other.close()
  return { cid: value.toString(), removed, absent, reads }
}

const scenarios = {
  'helia-on-ours': heliaOnOurs,
  async 'blockstore-fs'() {
    const blockstore = new FsBlockstore(join(directory, 'blocks'))
    await blockstore.open()
    return oursOn(blockstore, unixfs({ blockstore }))
  },
  async helia() {
    const helia = await openHelia()
    return oursOn(helia.blockstore, unixfs(helia)).finally(() => helia.stop())
  },
}
console.log(JSON.stringify(await scenarios[scenario]()))
