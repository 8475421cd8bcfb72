// node add.mjs <store directory> <file or folder>: imports it under unixfs-v1-2025, and prints the root CID.
import { createReadStream, readdirSync, readFileSync, statSync } from 'node:fs'
import { join, relative } from 'node:path'
import { FsBlockstore } from 'blockstore-fs'
import { importer } from 'ipfs-unixfs-importer'

const [store, input] = process.argv.slice(2)
const blockstore = new FsBlockstore(store)
await blockstore.open()

function* filesIn(folder) {
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name)
    if (entry.isFile()) yield { path: `root/${relative(folder, path)}`, content: readFileSync(path) }
  }
}

const source = statSync(input).isFile()
  ? [{ content: createReadStream(input, { highWaterMark: 1 << 20 }) }]
  : filesIn(input)
let root
for await (const { cid } of importer(source, blockstore, { profile: 'unixfs-v1-2025' })) root = cid
console.log(String(root))
