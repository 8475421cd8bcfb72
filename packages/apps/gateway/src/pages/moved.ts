import { type Reply, textReply } from '../messages.ts'
import { html } from './html.ts'

/** A 301 that also says where in its body, since a client that follows no redirect would show nothing at all. */
export function movedReply(location: string): Reply {
  const headers = { Location: location, 'Content-Type': 'text/html; charset=utf-8' }
  return textReply(301, headers, html`<a href="${location}">Moved Permanently</a>\n`.text)
}
