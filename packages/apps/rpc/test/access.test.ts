import { createNode } from '@hashloom/node'
import { createRpcHandler } from '@hashloom/rpc'
import { describe, expect, test } from 'vitest'
import { form, part, serve } from './server.ts'

const SITE = 'https://app.example'
const statusWith = async ({ post }, headers, path = 'version') => (await post(path, { headers })).status

describe('by default', () => {
  test.each([
    { Origin: SITE },
    { Origin: 'null' },
    { Origin: 'http://127.0.0.1:1' },
    { Referer: `${SITE}/page` },
    { Referer: 'nonsense' },
    { 'User-Agent': 'Mozilla/5.0' },
    { Host: 'app.example' },
    { Host: '127.0.0.1.app.example' },
    { Host: '203.0.113.5:5001' },
  ])('%j is refused', async (headers) => expect(await statusWith(await serve(), headers)).toBe(403))

  test('its own origin and names are allowed', async () => {
    const server = await serve()
    for (const host of ['127.0.0.1', 'localhost', '[::1]']) {
      const Host = `${host}:${server.port}`
      expect(await statusWith(server, { Host, Origin: `http://${Host}`, 'User-Agent': 'Mozilla/5.0' })).toBe(200)
    }
  })

  test('another machine is refused, unless that is allowed by name', async () => {
    const wrap = (handler) => (request, response) => {
      Object.defineProperty(request.socket, 'remoteAddress', { value: '203.0.113.5' })
      handler(request, response)
    }
    expect(await statusWith(await serve({ wrap }))).toBe(403)
    expect(await statusWith(await serve({ wrap, allowUnauthorized: true }))).toBe(200)
  })
})

describe('CORS', () => {
  const withOrigins = (origins) =>
    serve({ config: { API: { HTTPHeaders: { 'Access-Control-Allow-Origin': origins, 'X-Site': ['a'] } } } })

  test('a listed origin gets a preflight and may read the answer', async () => {
    const server = await withOrigins([SITE])
    const preflight = await server.post('add', { method: 'OPTIONS', headers: { Origin: SITE } })
    expect(preflight).toMatchObject({ status: 204, headers: { 'access-control-allow-origin': SITE } })
    expect(preflight.headers['access-control-allow-headers']).toContain('Authorization')
    const { headers } = await server.post('version', { headers: { Origin: SITE } })
    expect(headers).toMatchObject({ 'access-control-allow-origin': SITE, 'x-site': 'a' })
    expect(await statusWith(server, { Origin: `${SITE}.other.example` })).toBe(403)
  })

  test('a wildcard stays a wildcard', async () => {
    const { headers } = await (await withOrigins(['*'])).post('version', { headers: { Origin: SITE } })
    expect(headers['access-control-allow-origin']).toBe('*')
  })

  test('a listed host is allowed', async () => {
    const server = await serve({ config: { API: { AllowedHosts: ['Node.example'] } } })
    expect(await statusWith(server, { Host: 'node.example:443' })).toBe(200)
  })
})

describe('authorisations', () => {
  const Authorizations = {
    admin: { AuthSecret: 'basic:root:sesame', AllowedPaths: ['/api/v0'] },
    pinner: { AuthSecret: 'bearer:pins', AllowedPaths: ['/api/v0/pin', '/api/v0/cid/bases'] },
    nobody: { AuthSecret: 'bare' },
  }
  const admin = { Authorization: `Basic ${btoa('root:sesame')}` }
  const config = {
    API: { Authorizations },
    Pinning: { RemoteServices: { s: { API: { Endpoint: 'e', Key: 'token' } } } },
  }

  test.each([
    [undefined, 'version', 403],
    ['Bearer wrong', 'version', 403],
    ['Bearer bare', 'version', 200],
    ['Bearer bare', 'pin/ls', 403],
    ['Bearer pins', 'pin/ls', 200],
    ['Bearer pins', 'cid/bases', 200],
    ['Bearer pins', 'cid/codecs', 403],
    ['Bearer pins', 'ping', 403],
    ['Bearer pins', 'pin/../config/show', 404],
    ['Bearer pins', 'pin%2F..%2Fconfig/show', 404],
    [admin.Authorization, 'config/show', 200],
    [admin.Authorization, '/api/hashloom/v1/db/list', 403],
  ])('%s at %s gets %i', async (Authorization, path, status) => {
    expect(await statusWith(await serve({ config }), Authorization && { Authorization }, path)).toBe(status)
  })

  test('no secret and no private key leaves', async () => {
    const { post } = await serve({ config })
    const reads = ['API', 'api.authorizations.admin', 'Pinning', 'Pinning.RemoteServices.s.API.Key', 'Identity']
    for (const path of ['config/show', 'config/profile/apply?arg=test', ...reads.map((key) => `config?arg=${key}`)]) {
      expect((await post(path, { headers: admin })).text).not.toMatch(/sesame|token|PrivKey/)
    }
    for (const path of ['key/export?arg=self', 'key/identity/export?arg=a', 'key/rotate', 'init', 'config/edit']) {
      expect((await post(path, { headers: admin })).status).toBe(404)
    }
  })

  test('replacing the configuration with what was shown keeps the secrets', async () => {
    const { post } = await serve({ config })
    const { body, headers } = form(part('config', (await post('config/show', { headers: admin })).text))
    expect((await post('config/replace', { body, headers: { ...headers, ...admin } })).status).toBe(200)
    expect((await post('config?arg=API.Authorizations', { headers: admin })).text).toContain('not shown over RPC')
  })

  test.each([{ a: { AuthSecret: 'digest:x' } }, { a: { AuthSecret: '' } }, { a: { Secret: 'x' } }, 'text'])(
    'the entry %j stops the server rather than leave it open',
    async (entries) => {
      const node = await createNode()
      expect(() => createRpcHandler(node, { config: { API: { Authorizations: entries } } })).toThrow(/secret|Authoriz/)
      await node.close()
    },
  )
})
