import { stat, tar } from '@hashloom/exporter'
import { unmetCondition } from '../conditions.ts'
import { MEDIA_TYPES } from '../formats.ts'
import { HttpError, type Reply, startBody } from '../messages.ts'
import { cacheHeaders, downloadHeaders, type Found, type Visit } from '../visit.ts'

export async function serveTar(visit: Visit, { cid, roots }: Found): Promise<Reply> {
  const { request, blocks } = visit
  const { signal } = request
  if ((await stat(blocks, cid, { signal })).type === 'unknown') {
    throw new HttpError(406, `${cid} is not a file or a directory, so it has no tar form; ask for ?format=car`)
  }
  // The tag is weak, because what has no mtime is dated now.
  const headers = {
    ...cacheHeaders(visit, roots, `W/"${cid}.x-tar"`),
    ...downloadHeaders(visit, MEDIA_TYPES.tar, `${cid}.tar`),
  }
  const unmet = unmetCondition(request, headers)
  if (unmet !== undefined) return unmet
  return {
    status: 200,
    headers,
    body: request.method === 'HEAD' ? undefined : await startBody(tar(blocks, cid, { signal })),
  }
}
