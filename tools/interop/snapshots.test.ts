import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { httpNetwork } from '@hashloom/exchange'
import { expect, onTestFinished, test } from 'vitest'
import { createCli } from '#testing/cli.ts'
import { temporaryNode } from '#testing/private.ts'
import { collect } from '#testing/streams.ts'
import { bundleForBrowser, launchChromium, serveSite } from '../peers/chromium.ts'
import { createKubo } from '../peers/kubo.ts'

const CITIES = Array.from({ length: 400 }, (_, n) => ({ _id: `city ${1000 + n}`, about: String(n).padEnd(1000, '.') }))

test('Kubo pins a snapshot with what it links to, and a view reads it from Kubo’s gateway and from its CAR', async () => {
  const publisher = await temporaryNode()
  const db = await publisher.documents('cities')
  const map = (await publisher.add('a map')).cid
  await db.putMany([...CITIES, { _id: 'with a map', map }])
  const { cid } = await db.snapshot()

  const kubo = createKubo()
  onTestFinished(() => kubo.remove())
  expect(kubo.run(['dag', 'import'], { input: Buffer.concat(await collect(publisher.dag.export(cid))) }).status).toBe(0)
  kubo.text('repo', 'gc')
  expect(kubo.text('cat', String(map))).toBe('a map')

  const fromCar = await temporaryNode()
  await fromCar.dag.import(kubo.run(['dag', 'export', String(cid)]).stdout)
  const daemon = await kubo.daemon()
  onTestFinished(() => daemon.stop())
  const fromGateway = await temporaryNode({ network: httpNetwork({ gateways: [daemon.gateway] }) })
  for (const node of [fromCar, fromGateway]) {
    const view = await node.databases.view(cid, { address: db.address })
    expect(await view.get('city 1200')).toEqual(CITIES[200])
    await view.close()
  }
  expect((await collect(fromGateway.blocks.cids())).length).toBe(3)
})

test('a page queries a data set that the command line has published as static files', async () => {
  const cli = createCli()
  onTestFinished(() => cli.remove())
  const run = async (...args: string[]) => {
    const { status, stdout, stderr } = await cli.run(args)
    expect([status, status === 0 ? '' : String(stderr)]).toEqual([0, ''])
    return String(stdout).trim()
  }
  writeFileSync(join(cli.cwd, 'cities.jsonl'), CITIES.map((city) => JSON.stringify(city)).join('\n'))
  const address = await run('db', 'create', 'cities', '--type=documents')
  await run('db', 'load', 'cities', 'cities.jsonl')
  const cid = await run('db', 'snapshot', 'cities', '--to=site')

  const folder = join(cli.cwd, 'site/ipfs')
  const site = await serveSite({
    ...Object.fromEntries(readdirSync(folder).map((name) => [`/ipfs/${name}`, readFileSync(join(folder, name))])),
    '/': '<!doctype html>',
    '/query.js': await bundleForBrowser(`
      import { httpNetwork } from '@hashloom/exchange'
      import { createNode } from '@hashloom/node'
      export async function query(cid, address) {
        const node = await createNode({ network: httpNetwork({ gateways: [location.origin] }) })
        const view = await node.databases.view(cid, { address })
        const keys = []
        for await (const { key } of view.iterator({ gt: 'city 1200', limit: 2 })) keys.push(key)
        return [await view.get('city 1200'), keys]
      }`),
  })
  onTestFinished(() => site.close())
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const fetched: string[] = []
  page.on('request', (request) => request.url().includes('/ipfs/') && fetched.push(request.url()))
  await page.goto(site.url)
  const found = await page.evaluate(`import('/query.js').then(({ query }) => query('${cid}', '${address}'))`)
  expect(found).toEqual([CITIES[200], ['city 1201', 'city 1202']])
  expect([fetched.length <= 4, readdirSync(folder).length > 15]).toEqual([true, true])

  await run('db', 'create', 'team', '--access=members')
  expect(String((await cli.run(['db', 'snapshot', 'team', '--to=site'])).stderr)).toContain('private database')
})
