import { json } from 'node:stream/consumers'
import { serve } from './http.ts'

export interface StandInPin {
  requestid: string
  status: string
  created: string
  pin: { cid: string; name?: string; origins?: string[] }
  delegates: string[]
  info: Record<string, string>
}

/**
 * A stand-in for a service with the IPFS Pinning Service API, whose key is `secret`. It fetches nothing. A pin moves on
 * a step each time it is asked for, and fails if its name is `doomed`. Pages hold three pins at most.
 */
export async function pinningStandIn(): Promise<{ endpoint: string; pins: StandInPin[] }> {
  const pins: StandInPin[] = []
  let count = 0
  const origin = await serve(async (request, response) => {
    const reply = (status: number, body: unknown): void =>
      void response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
    if (request.headers.authorization !== 'Bearer secret') {
      return reply(401, { error: { reason: 'UNAUTHORIZED', details: 'wrong token' } })
    }
    const { pathname, searchParams: query } = new URL(request.url!, 'http://localhost')
    if (pathname === '/api/pins' && request.method === 'POST') {
      const created = new Date(Date.UTC(2020, 0, 1, 0, 0, ++count)).toISOString()
      const pin = (await json(request)) as StandInPin['pin']
      pins.unshift({ requestid: `r${count}`, status: 'queued', created, pin, delegates: [], info: {} })
      return reply(202, pins[0])
    }
    if (pathname === '/api/pins') {
      const allows = (name: string, value: string): boolean => query.get(name)?.split(',').includes(value) ?? true
      if ((query.get('cid')?.split(',').length ?? 0) > 10) return reply(400, { error: { reason: 'BAD_REQUEST' } })
      const matches = pins.filter(
        ({ status, created, pin }) =>
          allows('status', status) &&
          allows('cid', pin.cid) &&
          (!query.has('name') || query.get('name') === pin.name) &&
          Date.parse(created) < Date.parse(query.get('before') ?? '9999'),
      )
      return reply(200, {
        count: matches.length,
        results: matches.slice(0, Math.min(3, Number(query.get('limit') ?? 10))),
      })
    }
    const found = pins.find(({ requestid }) => pathname === `/api/pins/${requestid}`)
    if (found === undefined) return reply(404, { error: { reason: 'NOT_FOUND' } })
    if (request.method === 'DELETE') {
      pins.splice(pins.indexOf(found), 1)
      return void response.writeHead(202).end()
    }
    found.status = found.status === 'queued' ? 'pinning' : found.pin.name === 'doomed' ? 'failed' : 'pinned'
    if (found.status === 'failed') found.info.status_details = 'out of funds'
    reply(200, found)
  })
  return { endpoint: `${origin}/api`, pins }
}
