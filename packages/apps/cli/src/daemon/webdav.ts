import type { RequestListener } from 'node:http'
import type { Environment } from '@hashloom/commands/internal'
import { messageOf } from '@hashloom/interface'
import type { Gate } from '@hashloom/rpc/internal'

const BASE = '/webdav'

export interface WebdavRoute {
  /** Answers under `/webdav`, and leaves all else to `listener`. */
  before(listener: RequestListener): RequestListener
}

/** Nothing is loaded before the first request. The drives that it opens close with the node. */
export function serveWebdav({ node: openNode, log }: Environment, gate: Gate): WebdavRoute {
  const onError = (error: unknown): void => log.write('daemon', 'error', `WebDAV: ${messageOf(error)}`)
  let loading: Promise<RequestListener> | undefined

  async function load(): Promise<RequestListener> {
    const { createVfs } = await import('@hashloom/vfs')
    const { createWebdav } = await import('@hashloom/webdav')
    const node = await openNode()
    return createWebdav(createVfs(node), {
      basePath: BASE,
      datastore: node.repository.datastore,
      admit: (request, path) => gate.admitFiles(request, path),
      onError,
    })
  }

  return {
    before: (listener) => (request, response) => {
      if (!`${request.url!.split('?', 1)[0]}/`.startsWith(`${BASE}/`)) return listener(request, response)
      loading ??= load()
      loading
        .then((webdav) => webdav(request, response))
        .catch((error) => {
          onError(error)
          response.destroy()
        })
    },
  }
}
