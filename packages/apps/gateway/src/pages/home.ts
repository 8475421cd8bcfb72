import { type Incoming, type Reply, textReply } from '../messages.ts'
import { html } from './html.ts'
import { page, pageReply } from './page.ts'

const TITLE = 'IPFS gateway'
const ADVICE = 'This server gives content by its address. Put one of these after the name of the host:'

/** What is at the gateway's own root. `base` comes before `/ipfs`. */
export function homeReply(request: Incoming, base: string): Reply {
  const forms = `${base}/ipfs/<cid>/path    a file or directory, by the CID that "hashloom add" prints
${base}/ipns/<name>/path   what an IPNS key or a DNSLink domain points to`
  if (!request.header('accept')?.includes('text/html'))
    return textReply(200, { 'Content-Type': 'text/plain; charset=utf-8' }, `${TITLE}\n\n${ADVICE}\n\n${forms}\n`)
  return pageReply(200, {}, page(TITLE, html`<h1>${TITLE}</h1><p>${ADVICE}</p><pre>${forms}</pre>`))
}
