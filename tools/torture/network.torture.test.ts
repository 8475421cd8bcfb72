import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { effort } from '#testing/effort.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { npmPeer, peerNode } from '../peers/install.ts'
import { conversation } from './conversation.ts'
import { canMakeHosts, createHosts } from './hosts.ts'

const ORBITDB = 0
const BAD = 5
const ROUNDS = effort(3, 30)

test.skipIf(!canMakeHosts)(
  `four Hashloom replicas and OrbitDB converge after ${ROUNDS} rounds of partitions, loss, delay and restarts, beside a bad peer`,
  { timeout: effort(400_000, 1_800_000) },
  async () => {
    const [replicaScript, badScript] = await Promise.all(
      ['replica.ts', 'bad-peer.ts'].map((name) => bundleScript(new URL(name, import.meta.url))),
    )
    const orbitScript = join(npmPeer('orbitdb'), 'torture.mjs')
    const home = temporaryDirectory()
    const hosts = await createHosts([0, 0, 20, 0, 40, 0])
    onTestFinished(() => hosts.remove())

    const replicas = []
    const peers = []
    const addresses = new Set()
    async function start(host) {
      const args = [join(home, String(host)), `/ip4/${hosts.address(host)}/tcp/4001`]
      // Each dials the two before it, so the ends hear of each other only through the middle.
      const child =
        host === ORBITDB
          ? hosts.spawn(host, peerNode(), [orbitScript, ...args])
          : hosts.spawn(host, process.execPath, [replicaScript, ...args, ...peers.slice(Math.max(0, host - 2), host)])
      replicas[host] = conversation(child)
      const { peer, address } = await replicas[host].hear()
      peers[host] = peer
      addresses.add(address)
    }
    for (const host of [0, 1, 2, 3, 4]) await start(host)
    expect(addresses.size).toBe(1)
    await conversation(hosts.spawn(BAD, process.execPath, [badScript, ...addresses, ...peers.slice(1)])).hear()

    const round = fc.record({
      sides: fc.array(fc.nat(1), { minLength: 5, maxLength: 5 }),
      loss: fc.constantFrom(0, 5, 15),
      restart: fc.nat(4),
    })
    const written = []
    for (const [index, { restart, ...faults }] of fc.sample(round, { numRuns: ROUNDS, unbiased: true }).entries()) {
      hosts.setFaults(faults)
      for (let step = 0; step < 3; step++) {
        for (const [host, replica] of replicas.entries()) {
          const key = `${index}/${step}/${host}`
          await replica.ask({ put: [key, host] })
          await replica.ask({ put: ['contested', key] })
          written.push(key)
        }
        await setTimeout(300)
      }
      await replicas[restart].kill()
      await start(restart)
    }

    hosts.setFaults({})
    const keys = [...written, 'contested'].sort()
    await vi.waitFor(
      async () => {
        const states = await Promise.all(replicas.map((replica) => replica.ask({})))
        expect(states.map(({ length }) => length)).toEqual(states.map(() => keys.length))
        expect(states[ORBITDB].map(({ key }) => key).sort()).toEqual(keys)
        for (const state of states) expect(state).toEqual(states[ORBITDB])
      },
      { timeout: effort(200_000, 600_000), interval: 1000 },
    )
  },
)
