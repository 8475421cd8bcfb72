import { once } from 'node:events'
import type { Durability } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'

// Our side of the collection workloads: <directory> <durability> <work> <arguments>. Prints one sample as JSON.
// `serve` instead prints how to reach it, and serves until its input ends.
const [directory, durability, work, ...args] = process.argv.slice(2) as [
  string,
  Durability,
  string,
  string,
  string,
  string,
]
const [records, times] = args.map(Number) as [number, number]
const BATCH = 1000
/** The records of one group are spread evenly over all keys, and a group is as large in any collection. */
const GROUP = 100

interface Item {
  _id: string
  i: number
  text: string
  group?: number
}

const networked = work === 'serve' || work === 'replicate'
const network = networked ? libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0'] }) : undefined
const node = await createNode({ directory, durability, ...(network && { network }) })
const indexed = !networked && work !== 'load'
// For `replicate` this is another, empty collection, so that loading code is not timed on either side.
let db = await node.collection<Item>('bench', indexed ? { indexes: { group: ['group', 'i'] } } : {})
const groups = Math.ceil(records / GROUP)
const groupAt = (n: number): number => Math.floor(((n * 0.6180339887) % 1) * groups)

async function load(): Promise<void> {
  for (let start = 0; start < records; start += BATCH) {
    const numbers = Array.from({ length: Math.min(BATCH, records - start) }, (_, n) => start + n)
    await db.putMany(
      numbers.map((i) => ({
        _id: `k${i}`,
        i,
        text: String(i).padStart(80, 'x'),
        ...(indexed && { group: i % groups }),
      })),
    )
  }
}

function expect(found: number, wanted: number): void {
  if (found !== wanted) throw new Error(`found ${found}, not ${wanted}`)
}

/** Opens a live page of each of the first groups. The function that it gives waits until they have seen a write. */
async function watch(count: number): Promise<(key: string, text: string) => Promise<void>> {
  const lives = Array.from({ length: count }, (_, group) => db.live('group', { eq: group % groups, limit: 25 }))
  let heard = (): void => {}
  await Promise.all(
    lives.map(
      (live) =>
        new Promise<void>((loaded) =>
          live.subscribe(() => {
            loaded()
            heard()
          }),
        ),
    ),
  )
  return async (key, text) => {
    const live = lives[Number(key.slice(1))]
    while (live && live.getSnapshot()![0]!.value.text !== text) await new Promise<void>((resolve) => (heard = resolve))
  }
}

if (work === 'write') await load()
const shown = await watch(work === 'write' ? Number(args[2]) : 0)

const works: Record<string, () => Promise<void>> = {
  load,
  fill: load,
  serve: load,
  async replicate() {
    await node.network!.connect(args[0])
    db = await node.collection(args[1])
    await db.synced()
  },
  async page() {
    for (let n = 1; n <= times; n++) expect((await db.page('group', { eq: groupAt(n), limit: 25 })).items.length, 25)
  },
  async count() {
    for (let n = 1; n <= times; n++) expect(await db.count('group', { eq: groupAt(n) }), GROUP)
  },
  // Each write changes one live result, and the next waits for that, so that no two share the work.
  async write() {
    for (let n = 0; n < times; n++) {
      const key = `k${n % Math.min(groups, 100)}`
      await db.patch(key, { set: { text: `write ${n}` } })
      await shown(key, `write ${n}`)
    }
  },
}

const [start, cpu] = [performance.now(), process.cpuUsage()]
await works[work]!()
const seconds = (performance.now() - start) / 1000
const { user, system } = process.cpuUsage(cpu)
if (work === 'serve') {
  console.log(JSON.stringify([node.network!.addresses[0], db.address]))
  await once(process.stdin.resume(), 'end')
} else {
  const result = work === 'load' || work === 'replicate' ? String(await db.count(null)) : undefined
  console.log(JSON.stringify({ seconds, result, note: `${((user + system) / 1e6).toFixed(2)} s of CPU` }))
}
await node.close()
