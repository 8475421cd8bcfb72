import { unmetCondition } from '../conditions.ts'
import { shortDigest } from '../digest.ts'
import { MEDIA_TYPES } from '../formats.ts'
import { keyOf } from '../labels.ts'
import { HttpError, type Incoming, type Reply } from '../messages.ts'
import { lookUp } from '../names.ts'
import type { NameResolver } from '../options.ts'
import type { Route } from '../route.ts'
import { downloadHeaders } from '../visit.ts'

export async function serveRecord(request: Incoming, route: Route, names: NameResolver | undefined): Promise<Reply> {
  const { namespace, root, names: below } = route
  if (namespace !== 'ipns' || below.length > 0 || keyOf(root) === undefined) {
    throw new HttpError(400, 'an IPNS record is served only for /ipns/<key>, with no path after it')
  }
  if (names?.record === undefined) throw new HttpError(501, 'this gateway serves no IPNS records')
  const { signal } = request
  const body = await lookUp(root, signal, () => names.record!(root, { signal }))
  const headers = downloadHeaders({ route }, MEDIA_TYPES['ipns-record'], `${root}.ipns-record`)
  headers.Etag = `"${await shortDigest(body)}"`
  const ttl = (await names.inspect?.(body))?.ttl
  headers['Cache-Control'] = `public, max-age=${Math.floor((ttl ?? 0) / 1000)}`
  return (
    unmetCondition(request, headers) ?? {
      status: 200,
      headers: { ...headers, 'Content-Length': `${body.length}` },
      body,
    }
  )
}
