import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { createKubo } from '../peers/kubo.ts'

const [A, B] = ['/ipfs/bafkqaalb', '/ipfs/bafkqaalc']
const PATIENCE = { timeout: 60_000, interval: 200 }

function temporaryKubo(config = {}) {
  const kubo = createKubo(config)
  onTestFinished(kubo.remove)
  const text = async (...args) => {
    const { status, stdout, stderr } = await kubo.runAsync(args)
    if (status !== 0) throw new Error(`ipfs ${args.join(' ')}: ${stderr}`)
    return String(stdout).trim()
  }
  return { kubo, text }
}

test("Kubo verifies our records of every type of key, and `name inspect` prints what Kubo's does", async () => {
  const { text } = temporaryKubo()
  const cli = temporaryCli()
  const node = await createNode()
  onTestFinished(() => node.close())
  for (const [type, v1Compatible] of [
    ['ed25519', true],
    ['secp256k1', false],
    ['rsa', true],
  ]) {
    await node.keys.generate(type, { type })
    const { name, bytes } = await node.names.publish(`${A}/é "x"`, {
      key: type,
      v1Compatible,
      ttl: 90_500,
      sequence: 5,
    })
    const file = join(cli.cwd, type)
    writeFileSync(file, bytes)
    const args = ['name', 'inspect', `--verify=${name}`, file]
    const [ours, theirs] = await Promise.all([cli.text(...args), text(...args)])
    expect(theirs).toContain('Valid: true')
    expect(ours).toBe(theirs)
  }
})

test('a record of Kubo whose path is not UTF-8 keeps its bytes', async () => {
  const { kubo } = temporaryKubo()
  const daemon = await kubo.daemon('--offline')
  onTestFinished(daemon.stop)
  const publish = `${daemon.api}/api/v0/name/publish?arg=${A}/caf%E9&resolve=false&allow-offline=true`
  const { Name } = await (await fetch(publish, { method: 'POST' })).json()
  const record = new Uint8Array(await (await fetch(`${daemon.gateway}/ipns/${Name}?format=ipns-record`)).arrayBuffer())
  const node = await createNode()
  onTestFinished(() => node.close())
  await node.names.put(Name, record)
  expect((await node.names.resolve(Name)).path).toBe(`${A}/caf\udce9`)
})

describe.each([
  ['the DHT', { 'Routing.Type': 'dhtserver', 'Routing.LoopbackAddressesOnLanDHT': true }, { dht: 'server' }],
  ['pubsub', { 'Ipns.UsePubsub': true }, {}],
])('over %s', (_, config, options) => {
  test('each side resolves what the other publishes, and its update', async () => {
    const { kubo, text } = temporaryKubo(config)
    const daemon = await kubo.daemon()
    onTestFinished(daemon.stop)
    const node = await createNode({ network: libp2pNetwork(options) })
    onTestFinished(() => node.close())
    await node.network.connect(daemon.address)

    for (const path of [A, B]) {
      // Until the two have entered each other's routing table or mesh, there is nobody to tell.
      const { name } = await vi.waitFor(() => node.names.publish(path), PATIENCE)
      const theirs = await vi.waitFor(() => text('name', 'publish', '-Q', path), PATIENCE)
      await vi.waitFor(async () => {
        expect(await text('name', 'resolve', '--nocache', '--dht-timeout=1s', '--timeout=3s', name)).toBe(path)
        expect((await node.names.resolve(theirs, { noCache: true, timeout: 3000 })).path).toBe(path)
      }, PATIENCE)
    }
  })
})
