// Files by name over HTTP: PUT and GET /files/<name>, and GET /files for the list.
import { pipeline } from 'node:stream/promises'
import { importFile } from '@hashloom/importer'
import { withLease } from '@hashloom/repository'

/** Resolves to a listener for `http.createServer`. It checks nobody's identity, so keep it on loopback. */
export async function fileService(node) {
  const files = await node.keyvalue('files')
  const json = (response, status, body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))

  // The lease keeps the blocks until the database names them. From then on, the link in the value does.
  const upload = (name, content) =>
    withLease(node.repository, async (lease) => {
      const { cid, size } = await importFile(lease, content)
      await files.put(name, { cid, size })
      return { name, cid: cid.toString(), size }
    })

  async function route(request, response) {
    const path = request.url.split('?')[0]
    if (path === '/files' && request.method === 'GET') {
      return json(
        response,
        200,
        (await files.all()).map(({ key, value }) => ({ name: key, size: value.size })),
      )
    }
    if (!/^\/files\/./.test(path)) return json(response, 404, { error: 'no such route' })
    const name = decodeURIComponent(path.slice('/files/'.length))
    if (request.method === 'PUT') return json(response, 201, await upload(name, request))
    if (request.method !== 'GET') return json(response, 405, { error: 'use GET or PUT' })

    const file = await files.get(name)
    if (file === undefined) return json(response, 404, { error: 'no such file' })
    // With the length given, a download that fails midway never looks complete.
    response.writeHead(200, { 'content-type': 'application/octet-stream', 'content-length': file.size })
    await pipeline(node.cat(file.cid), response)
  }

  return (request, response) =>
    route(request, response).catch((error) => {
      if (response.headersSent) response.destroy()
      else json(response, error instanceof URIError ? 400 : 502, { error: error.message })
    })
}
