// node large-log.mjs <directory> <entries> <bytes>: writes one event log, with that many bytes in each entry.
import { openNode } from './node.mjs'

const [directory, entries, bytes] = process.argv.slice(2)
const { orbitdb, close } = await openNode(directory)
const db = await orbitdb.open('large', { sync: false })
for (let index = 0; index < Number(entries); index++) await db.add(new Uint8Array(Number(bytes)).fill(index))
await close()
process.exit(0)
