import { createNode } from '@hashloom/node'
import { onTestFinished } from 'vitest'
import { collect } from '#testing/streams.ts'
import { createGateway } from '../src/index.ts'

/** A node that holds these files, and a gateway on it. */
export async function site(files, options = {}, addOptions = {}) {
  const node = await createNode()
  onTestFinished(() => node.close())
  const entries = Object.entries(files).map(([path, content]) => ({
    path: `top/${path}`,
    ...(typeof content === 'string' || content instanceof Uint8Array ? { content } : content),
  }))
  const { cid } = (await collect(node.addAll(entries, { cidVersion: 1, ...addOptions }))).at(-1)
  const gateway = createGateway(node, options)
  const at =
    (origin) =>
    (path, headers = {}, method = 'GET') =>
      gateway(new Request(origin + path, { headers, method }))
  return {
    node,
    cid,
    gateway,
    at,
    /** Under /ipfs/<cid>, and on the content's own origin. */
    byPath: at(`http://127.0.0.1/ipfs/${cid}`),
    byOrigin: at(`http://${cid}.ipfs.localhost`),
  }
}

export async function summary(answer) {
  const response = await answer
  return [response.status, response.headers.get('location') ?? (await response.text())]
}
