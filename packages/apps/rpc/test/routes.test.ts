import { Registry, TOPICS } from '@hashloom/commands/internal'
import { expect, test } from 'vitest'
import { findRoute, routeOf, UNSERVED } from '../src/routes.ts'
import { KUBO_ROUTES } from './kubo-routes.ts'

const registry = new Registry(TOPICS)

/** What has to be served, with all that is under it. */
const REQUIRED =
  /^(add|cat|get|ls|file|refs|resolve|dns|block|dag|object|files|pin|repo|key|name|pubsub|swarm|bitswap|routing|dht|bootstrap|config|cid|multibase|stats|log|id|ping|version|commands|shutdown|diag|filestore|urlstore|p2p|tar|mount)(\/|$)/
const SINCE = ['files/chmod', 'files/touch', 'key/ls', 'key/sign', 'key/verify']

async function outcome(route) {
  try {
    const { name } = await findRoute(`/api/v0/${route}`, registry)
    return name === route.replaceAll('/', ' ') ? 'served' : `taken as an argument of ${name}`
  } catch (error) {
    return error.message.startsWith(`/api/v0/${route} `) ? error.status : error.message
  }
}

test("each of Kubo's routes is served, or answers 501 and names itself", async () => {
  const routes = [...KUBO_ROUTES, ...SINCE]
  const outcomes = await Promise.all(routes.map(async (route) => [route, await outcome(route)]))
  const wrong = outcomes.filter(([route, found]) => found !== (REQUIRED.test(route) ? 'served' : 501))
  expect(wrong, wrong.map(([route]) => route).join(' ')).toEqual([])
})

test('no route that is listed as unserved is served', async () => {
  for (const route of Object.keys(UNSERVED)) expect([route, await outcome(route)]).toEqual([route, 501])
})

test('every command is a route, unless it is kept to the command line', async () => {
  for (const [name, { run, cliOnly }] of await registry.all()) {
    const found = await findRoute(routeOf(name, registry), registry).catch(() => undefined)
    expect([name, found?.name]).toEqual([name, run && !cliOnly ? name : undefined])
  }
  expect(routeOf('db put', registry)).toBe('/api/hashloom/v1/db/put')
})

test('no command takes a name that another of its options has, or a global one', async () => {
  const globals = [
    'arg',
    'offline',
    'L',
    'local',
    'timeout',
    'encoding',
    'enc',
    'repo-dir',
    'durability',
    'help',
    'h',
    'D',
  ]
  for (const [name, { options = {} }] of await registry.all()) {
    const names = [...globals, ...Object.entries(options).flatMap(([each, { alias = [] }]) => [each].concat(alias))]
    expect([name, names.filter((each, index) => names.indexOf(each) !== index)]).toEqual([name, []])
  }
})
