// attachment.ts <private | plain> <directory> <durability> <file>: adds the file to a record, and reads it back.
import { createReadStream } from 'node:fs'
import type { Durability } from '@hashloom/interface'
import { createNode } from '@hashloom/node'
import { watchMemory } from '../measure.ts'

const [side, directory, durability, file] = process.argv.slice(2)
const node = await createNode({ directory, durability: durability as Durability })

async function open() {
  if (side === 'private') {
    const db = await node.keyvalue('files', { access: 'members' })
    return async (content: AsyncIterable<Uint8Array> | string) => {
      const attachment = await db.attachments.add(content)
      await db.put('file', attachment)
      return db.attachments.read(attachment)
    }
  }
  const db = await node.keyvalue('files')
  return async (content: AsyncIterable<Uint8Array> | string) => {
    const { cid } = await node.add(content, { cidVersion: 1, pin: false })
    await db.put('file', cid)
    return node.cat(cid)
  }
}

const add = await open()
for await (const _ of await add('loads the code'));
const memory = watchMemory()
const [start, cpu] = [performance.now(), process.cpuUsage()]
const content = await add(createReadStream(file!, { highWaterMark: 1 << 20 }))
const added = performance.now()
let size = 0
for await (const bytes of content) size += bytes.length
const end = performance.now()
const { user, system } = process.cpuUsage(cpu)
const { anonymousMiB: peakMiB, mappedMiB } = memory()
await node.close()
const [adding, reading, busy] = [added - start, end - added, (user + system) / 1000].map((ms) => (ms / 1000).toFixed(2))
const note = `${adding} s to add, ${reading} s to read, ${busy} s of CPU`
console.log(JSON.stringify({ seconds: (end - start) / 1000, result: String(size), peakMiB, mappedMiB, note }))
