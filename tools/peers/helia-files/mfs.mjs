// node mfs.mjs <store directory> <writes>: writes small files into one directory, and prints how long that took.
import { mfs } from '@helia/mfs'
// This version of @helia/mfs needs the older block store, whose get() resolves to bytes.
import { FsBlockstore } from 'blockstore-fs-2'
import { MemoryDatastore } from 'datastore-core/memory'

const [store, writes] = process.argv.slice(2)
const blockstore = new FsBlockstore(store)
await blockstore.open()
const files = mfs({ blockstore, datastore: new MemoryDatastore() })
await files.mkdir('/d')
const start = performance.now()
for (let i = 0; i < Number(writes); i++)
  await files.writeBytes(Buffer.from(`small file ${i}`.padEnd(100)), `/d/file-${i}.txt`)
console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000 }))
