import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { decode, encode } from '@dnsquery/dns-packet'
import { dnsByDomain, dnsOverHttps } from '@hashloom/ipns/dns'
import { systemDns } from '@hashloom/ipns/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { serve } from '#testing/http.ts'
import { A, B, openNames } from './fixture.ts'

const ZONE = {
  '_dnslink.site.example': [['v=spf1 -all'], ['dnslink=', `${A}/docs`], ['dnslink=/hyper/abc']],
  '_dnslink.alias.example': [['dnslink=/ipns/site.example/en']],
  '_dnslink.xn--bcher-kva.example': [[`dnslink=${B}`]],
  // An é that is cut in two, and then one in Latin-1.
  '_dnslink.accents.example': [[`dnslink=${A}/`, Buffer.of(0xc3), Buffer.of(0xa9, 0x2f, 0xe9)]],
  '_dnslink.twice.example': [[`dnslink=${A}`], [`dnslink=${B}`]],
}

function answer(query) {
  const { id, questions } = decode(query)
  const [{ name }] = questions
  const answers = (ZONE[name] ?? []).map((data) => ({ type: 'TXT', name, ttl: 300, data }))
  const flags = name.includes('broken') ? 2 : name in ZONE ? 0 : 3
  return encode({ type: 'response', id, flags, questions, answers })
}

const resolvers = {
  async 'plain DNS'() {
    const socket = createSocket('udp4', (query, { port }) => socket.send(answer(query), port, '127.0.0.1'))
    onTestFinished(() => void socket.close())
    await once(socket.bind(0, '127.0.0.1'), 'listening')
    return systemDns({ servers: [`127.0.0.1:${socket.address().port}`] })
  },
  async 'DNS over HTTPS'() {
    const origin = await serve((request, response) =>
      response.end(answer(Buffer.from(request.url.split('?dns=')[1], 'base64url'))),
    )
    return dnsOverHttps(`${origin}/dns-query`)
  },
}

test.each(Object.keys(resolvers))('a DNSLink resolves over %s, from a server on loopback', async (kind) => {
  const { names } = await openNames({ dns: await resolvers[kind]() })
  const ttl = kind === 'plain DNS' ? 60_000 : 300_000
  expect(await names.resolve('Alias.Example./a')).toEqual({ path: `${A}/docs/en/a`, ttl, validUntil: undefined })
  expect((await names.resolve('bücher.example')).path).toBe(B)
  expect((await names.resolve('accents.example')).path).toBe(`${A}/é/\udce9`)
  await expect(names.resolve('absent.example')).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await expect(names.resolve('broken.example')).rejects.toMatchObject({ code: 'ERR_UNREACHABLE' })
  await expect(names.resolve('twice.example')).rejects.toThrow('more than one DNSLink')
})

test('an answer is cached, and a query goes to the resolver of the longest suffix', async () => {
  const [usual, special] = [A, B].map((path) => vi.fn(async () => [{ text: `dnslink=${path}`, ttl: 3_600_000 }]))
  const { names } = await openNames({ dns: dnsByDomain({ '.': usual, 'eth.': special }) })
  const paths = []
  for (const name of ['a.eth', 'a.eth', 'a.beth']) paths.push((await names.resolve(name)).path)
  await names.resolve('a.beth', { noCache: true })
  expect([paths, special.mock.calls.length, usual.mock.calls.length]).toEqual([[B, B, A], 1, 2])
})

test('nothing is looked up without a resolver, or for what is not a domain', async () => {
  await expect((await openNames()).names.resolve('site.example')).rejects.toThrow('no DNS resolver is set')
  const dns = vi.fn()
  const { names } = await openNames({ dns })
  for (const name of [
    'localhost',
    '127.0.0.1',
    'a..example',
    'a b.example',
    'user@site.example',
    `${'a'.repeat(64)}.example`,
  ]) {
    await expect(names.resolve(name), name).rejects.toMatchObject({ code: 'ERR_INVALID' })
  }
  expect(dns).not.toHaveBeenCalled()
})
