import { once } from 'node:events'
import { createIdentity } from '@hashloom/identity'
import { deviceKeys, formatCard } from '@hashloom/identity/card'
import type { Durability } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { watchMemory } from '../measure.ts'

// Both sides of the workloads for members: <directory> <durability> <private|public|open> <work> <amount> [more].
// `serve` prints how to reach its database, and serves until its input ends. The others print one sample as JSON.
const [directory, durability, kind, work, first, ...more] = process.argv.slice(2) as [
  ...[string, Durability, string, string, string],
  ...string[],
]
const amount = Number(first)
const BATCH = 1000
const STATES = ['open', 'blocked', 'closed']
const options = kind === 'open' ? {} : { access: 'members', public: kind === 'public' }
const value = (i: number): { i: number; text: string } => ({ i, text: String(i).padStart(80, 'x') })

// Loading code is not timed on either side.
await Promise.all([import('@hashloom/database'), import('@hashloom/stores'), import('@hashloom/members')])
const memory = watchMemory()
const online = work === 'serve' || work === 'replicate'
const network = online ? libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0'] }) : undefined
const node = await createNode({ directory, durability, network })

async function timed(run: () => Promise<unknown>): Promise<void> {
  const [start, before] = [performance.now(), process.cpuUsage()]
  await run()
  const seconds = (performance.now() - start) / 1000
  const { user, system } = process.cpuUsage(before)
  const note = `${((user + system) / 1e6).toFixed(2)} s of CPU`
  console.log(JSON.stringify({ seconds, peakMiB: memory().peakMiB, note }))
}

async function inBatches(count: number, write: (numbers: number[]) => Promise<unknown>): Promise<void> {
  for (let start = 0; start < count; start += BATCH) {
    await write(Array.from({ length: Math.min(BATCH, count - start) }, (_, n) => start + n))
  }
}

async function fill(count: number): Promise<void> {
  const db = await node.keyvalue('bench', options)
  await inBatches(count, (numbers) => db.putMany(numbers.map((i) => [`k${i}`, value(i)])))
}

const issues = () => node.documents('issues', { ...options, indexes: { board: ['status', 'i'] } })

const works: Record<string, () => Promise<unknown>> = {
  async put() {
    const db = await node.keyvalue('bench', options)
    await timed(async () => {
      for (let i = 0; i < amount; i++) await db.put(`k${i}`, value(i))
    })
  },
  putMany: () => node.keyvalue('bench', options).then(() => timed(() => fill(amount))),

  async serve() {
    await fill(amount)
    const team = kind === 'private' ? await node.keyvalue('bench', { access: 'members' }) : undefined
    const target = (await team?.members.invite({ uses: 1000 })) ?? (await node.keyvalue('bench', options)).address
    console.log(JSON.stringify([node.network.addresses[0], target]))
    await once(process.stdin.resume(), 'end')
  },
  replicate: () =>
    timed(async () => {
      await node.network.connect(more[0]!)
      const db = await (kind === 'private' ? node.join(more[1]!) : node.open(more[1]!))
      await db.synced()
      const last = await (await node.keyvalue<{ i: number }>(db.address)).get(`k${amount - 1}`)
      if (last?.i !== amount - 1) throw new Error('the last value has not arrived')
    }),

  async documents() {
    const db = await issues()
    const issue = (i: number): Record<string, unknown> => ({ _id: `k${i}`, status: STATES[i % 3], ...value(i) })
    await timed(() => inBatches(amount, (numbers) => db.putMany(numbers.map(issue))))
  },
  async page() {
    const db = await issues()
    await timed(async () => {
      for (let n = 1; n <= Number(more[0]); n++) {
        const from = Math.floor(((n * 0.6180339887) % 1) * (amount - 100))
        const { items } = await db.page('board', { eq: STATES[n % 3], gte: from, limit: 25 })
        if (items.length !== 25) throw new Error(`found ${items.length} documents, not 25`)
      }
    })
  },

  /** Each person has one device and a recovery key, which is the most wraps that so many devices can take. */
  async team() {
    await fill(Number(more[0]))
    const db = await node.keyvalue('bench', { access: 'members' })
    const cards: string[] = []
    for (let i = 1; i < amount; i++) cards.push(formatCard((await deviceKeys(await createIdentity())).card))
    await timed(async () => {
      for (const card of cards) await db.members.add(card)
    })
  },
  /** From opening, so that reading the members is in it, to the first write under the new key. */
  remove: () =>
    timed(async () => {
      const db = await node.keyvalue('bench', { access: 'members' })
      await db.members.remove((await db.members.list()).at(-1)!.id)
      await db.put('after', 1)
    }),
}

await works[work]!()
await node.close()
