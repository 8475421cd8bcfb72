import { once } from 'node:events'
import type { Durability } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import type { WithMembers } from '@hashloom/members'
import { createNode } from '@hashloom/node'
import { watchMemory } from '../measure.ts'
import { EDITS, INDEXES, joinAndAsk, record } from './records.ts'

// Our sides of the compaction workloads. Each is given <directory> <durability>, and then one of:
//   records <count>: writes them, each with its edits.
//   puts <count> <keys> <access>: puts one integer at a time.
//   compact: compacts, and waits until the disk has followed.
//   serve: prints an invitation, and serves until its input ends.
//   join <invitation>: joins, and asks both indexes.
// All but `serve` print one sample as JSON.
const [directory, durability, role, ...args] = process.argv.slice(2) as [
  string,
  Durability,
  string,
  string,
  string,
  string,
]
const BATCH = 1000

// Loading code is not timed.
await Promise.all([import('@hashloom/database'), import('@hashloom/stores'), import('@hashloom/members')])
const memory = watchMemory()
const listen = role === 'serve' ? ['/ip4/127.0.0.1/tcp/0/ws'] : []
const online = role === 'serve' || role === 'join'
const node = await createNode({
  directory,
  durability,
  ...(online && { network: libp2pNetwork({ listen, stun: false }) }),
})
const [start, cpu] = [performance.now(), process.cpuUsage()]
let result: string | undefined

if (role === 'records') {
  const db = await node.documents('bench', { access: 'members', indexes: INDEXES })
  for (let edit = 0, count = Number(args[0]); edit <= EDITS; edit++) {
    for (let first = 0; first < count; first += BATCH) {
      await db.putMany(Array.from({ length: Math.min(BATCH, count - first) }, (_, n) => record(first + n, edit)))
    }
  }
} else if (role === 'puts') {
  const db = await node.keyvalue('bench', { access: args[2] })
  for (let n = 0; n < Number(args[0]); n++) await db.put(`key${n % Number(args[1])}`, n)
} else if (role === 'join') result = (await joinAndAsk(node, args[0])).result
else {
  const db = await node.open<WithMembers>('bench')
  if (role === 'compact') await db.compact!()
  else {
    console.log(await db.members.invite({ role: 'writer', uses: 1000 }))
    await once(process.stdin.resume(), 'end')
  }
}
const [seconds, { user, system }] = [(performance.now() - start) / 1000, process.cpuUsage(cpu)]
const note = `${((user + system) / 1e6).toFixed(1)} s of CPU`
const { anonymousMiB, mappedMiB } = memory()
if (role !== 'serve') console.log(JSON.stringify({ seconds, result, peakMiB: anonymousMiB, mappedMiB, note }))
await node.close()
