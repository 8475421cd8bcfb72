import { once } from 'node:events'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { type Cli, type CliDaemon, createCli } from '#testing/cli.ts'
import { createKubo, type Kubo, type KuboDaemon } from '../peers/kubo.ts'

// Our daemon and Kubo's are each other's only peer, so each command should say the same on both sides.

interface Side {
  readonly api: string
  readonly id: string
  readonly place: string
  run(args: string[], options?: { input?: string | Uint8Array }): Promise<{ status: number | null; stdout: Buffer }>
}

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 50 })

let cli: Cli
let kubo: Kubo
let daemons: [CliDaemon, KuboDaemon]
let ours: Side
let theirs: Side

beforeAll(async () => {
  cli = createCli()
  kubo = createKubo({ 'Routing.Type': 'dht', 'Pubsub.Enabled': true })
  daemons = await Promise.all([cli.daemon('--routing=dht'), kubo.daemon()])
  const [first, second] = daemons.map(({ api, address }) => {
    const [place, id] = address.split('/p2p/') as [string, string]
    return { api, id, place }
  })
  ours = { ...first!, run: cli.run }
  theirs = { ...second!, run: kubo.runAsync }
})

afterAll(async () => {
  await Promise.all(daemons.map((daemon) => daemon.stop()))
  kubo.remove()
  await cli.remove()
})

/** Runs something on both sides, with <me> and <you> for ids, and the same in what comes back. */
async function both(line: string, run: (side: Side, words: string[]) => Promise<string>): Promise<string[]> {
  const results: string[] = []
  for (const [me, you] of [
    [ours, theirs],
    [theirs, ours],
  ] as const) {
    const names = Object.entries({ '<me>': me.id, '<you>': you.id, '<here>': me.place, '<there>': you.place })
    const words = names.reduce((text, [name, value]) => text.replaceAll(name, value), line).split(' ')
    results.push(names.reduce((text, [name, value]) => text.replaceAll(value, name), await run(me, words)))
  }
  return results
}

async function sameText(line: string, tidy = (text: string) => text): Promise<void> {
  const [mine, kubos] = await both(line, async (side, words) => {
    const { status, stdout } = await side.run(words)
    return `${status} ${stdout}`
  })
  expect(tidy(mine!), line).toBe(tidy(kubos!))
}

async function answers(line: string): Promise<unknown[][]> {
  const texts = await both(line, async ({ api }, [route, ...args]) => {
    const query = args.map((arg) => (arg.includes('=') ? arg : `arg=${encodeURIComponent(arg)}`)).join('&')
    return (await fetch(`${api}/api/v0/${route}?${query}`, { method: 'POST' })).text()
  })
  return texts.map((text) =>
    text
      .split('\n')
      .filter(Boolean)
      .map((each) => JSON.parse(each)),
  )
}

async function sameJson(line: string): Promise<void> {
  const [mine, kubos] = await answers(line)
  expect(mine, line).toEqual(kubos)
}

/** The keys and the types, with one item for a list. */
function shape(value: unknown): unknown {
  if (Array.isArray(value)) return value.slice(0, 1).map(shape)
  if (typeof value !== 'object' || value === null) return value === null ? null : typeof value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, shape(item)]))
}

async function sameShape(line: string): Promise<void> {
  const [mine, kubos] = await answers(line)
  expect(shape(mine), line).toEqual(shape(kubos))
}

const withoutNumbers = (text: string) => text[0] + text.slice(1).replace(/[\d.]+( [kM]?B)?/g, '#')

test('swarm and id', async () => {
  await sameJson('swarm/peers')
  await sameText('swarm connect <there>/p2p/<you>')
  await sameJson('swarm/connect <there>/p2p/<you>')
  await sameText('swarm peers', (text) => text.replace(/^0 \S+\/p2p/, ''))
  await sameText('id <you> -f <id>\\t<addrs>\\n')
  await sameText('id -f <id>,<addrs>')
  for (const line of ['id', 'id <you>', 'swarm/peers', 'swarm/peers identify=true direction=true streams=true'])
    await sameShape(line)
  expect(await cli.text('id', theirs.id)).toBe(String((await theirs.run(['id'])).stdout).trim())
  expect(String((await theirs.run(['id', ours.id])).stdout).trim()).toBe(await cli.text('id'))
  for (const line of ['swarm/addrs', 'swarm/addrs/local', 'swarm/addrs/local id=true', 'swarm/peering/ls'])
    await sameJson(line)
  expect(await cli.text('swarm', 'addrs', 'listen')).toBe(ours.place)

  await sameText('swarm peering add <there>/p2p/<you>')
  await sameText('swarm peering ls')
  await sameJson('swarm/peering/rm <you>')
  const range = '/ip4/127.9.0.0/ipcidr/16'
  for (const line of [
    'swarm/filters',
    `swarm/filters/add ${range}`,
    'swarm/filters',
    'config Swarm.AddrFilters',
    `swarm/filters/rm ${range}`,
  ]) {
    await sameJson(line)
  }
  await sameText('swarm connect /ip4/127.0.0.1/tcp/1')
})

test('ping, bitswap and stats', async () => {
  await sameText('ping -n 1 <you>', withoutNumbers)
  await sameShape('ping <you> count=1')
  await sameText('ping <me>')
  await sameText('bitswap wantlist')
  const mine = String((await cli.run(['add', '-Q'], { input: 'mine' })).stdout).trim()
  const kubos = String((await theirs.run(['add', '-Q'], { input: 'your' })).stdout).trim()
  expect([await cli.text('cat', kubos), String((await theirs.run(['cat', mine])).stdout)]).toEqual(['your', 'mine'])
  await until(() => sameText('bitswap ledger <you>'))
  await sameText('bitswap stat', (text) => text.replace(/partners.*/, ''))
  await sameText('stats bw', withoutNumbers)
  for (const line of ['stats/bw', 'bitswap/ledger <you>', 'bitswap/wantlist']) await sameShape(line)
  expect(await cli.text('stats', 'dht', 'lan')).toContain(`@ ${theirs.id}  kubo/0.40.1`)
})

test('routing', async () => {
  await sameText('routing findpeer <you>')
  await sameJson('routing/findpeer <you>')
  await sameText('routing findpeer <me>')
  await sameText('dht query <you>')
  await sameText('routing provide QmbWqxBEKC3P8tqsKc98xmWNzrzDtRLMiMPL8wBuTGsMnR')
  const cid = String((await cli.run(['add', '-Q'], { input: 'provided' })).stdout).trim()
  await cli.text('routing', 'provide', '-r', cid)
  await until(async () => expect(String((await theirs.run(['routing', 'findprovs', cid])).stdout)).toBe(`${ours.id}\n`))
  expect(await cli.text('dht', 'findprovs', '-n', '1', cid)).toBe(ours.id)
  await sameShape(`routing/findprovs ${cid} num-providers=1`)

  await cli.text('name', 'publish', cid)
  const key = `/ipns/${ours.id}`
  const record = (await cli.run(['routing', 'get', key])).stdout
  expect(record.includes(cid)).toBe(true)
  expect((await theirs.run(['routing', 'get', key])).stdout).toEqual(record)
  await sameJson(`routing/get ${key}`)
  for (const side of [ours, theirs]) {
    expect(String((await side.run(['routing', 'put', key], { input: record })).stdout)).toBe(`${ours.id}\n`)
  }
})

test('pubsub', async () => {
  const topic = 'news/é'
  const listener = cli.spawn(['pubsub', 'sub', topic])
  const wire = `u${Buffer.from(topic).toString('base64url')}`
  const streams = await Promise.all(
    [ours, theirs].map(({ api }) => fetch(`${api}/api/v0/pubsub/sub?arg=${wire}`, { method: 'POST' })),
  )
  await until(() =>
    sameJson(`pubsub/peers ${wire}`).then(async () => expect(await cli.text('pubsub', 'peers', topic)).toBe(theirs.id)),
  )
  for (const line of ['pubsub ls', 'pubsub peers']) await sameText(line)

  const readers = streams.map(({ body }) => body!.getReader())
  const firsts = Promise.all(
    readers.map(async (reader) => JSON.parse(String(Buffer.from((await reader.read()).value!)).split('\n')[0]!)),
  )
  const printed = once(listener.stdout, 'data')
  let heard = false
  void Promise.all([firsts, printed]).then(() => {
    heard = true
  })
  await until(async () => {
    await theirs.run(['pubsub', 'pub', topic], { input: 'hello' })
    expect(heard).toBe(true)
  })
  const [mine, kubos] = await firsts
  expect(mine).toEqual({ ...kubos, seqno: expect.stringMatching(/^u[\w-]{11}$/) })
  expect(String((await printed)[0])).toMatch(/^(hello)+$/)
  const own = once(listener.stdout, 'data')
  await cli.run(['pubsub', 'pub', topic], { input: 'own' })
  await own
  listener.kill()
  await Promise.all(readers.map((reader) => reader.cancel()))
  await until(async () => expect(await cli.text('pubsub', 'ls')).toBe(''))
})

test('bootstrap, and disconnecting', async () => {
  for (const line of ['bootstrap add <there>/p2p/<you>', 'bootstrap', 'bootstrap add /ip4/127.0.0.1/tcp/1'])
    await sameText(line)
  for (const line of [
    'bootstrap/list',
    'bootstrap/rm /p2p/<you>',
    'bootstrap/add <there>/p2p/<you>',
    'bootstrap/rm/all',
  ]) {
    await sameJson(line)
  }
  expect(await cli.text('swarm', 'disconnect', `/p2p/${theirs.id}`)).toBe(`disconnect ${theirs.id} success`)
})
