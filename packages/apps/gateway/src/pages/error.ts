import { type Html, html } from './html.ts'
import { page } from './page.ts'

const ADDRESS = 'Check the address. It should look like /ipfs/<cid>/path or /ipns/<name>/path.'

const EXPLANATIONS: Readonly<Record<number, readonly [title: string, advice: string]>> = {
  400: ['Bad request', ADDRESS],
  403: ['Forbidden', 'This gateway does not serve that content.'],
  404: ['Not found', 'Check the spelling of the path: names are case-sensitive.'],
  405: ['Method not allowed', 'The gateway is read-only.'],
  406: ['Not acceptable', 'Ask for a form that can be verified, with ?format=raw or ?format=car.'],
  412: ['Not stored here', 'The request asked only for content that the gateway already has.'],
  416: ['Range not satisfiable', 'Ask for bytes that lie inside the file.'],
  500: [
    'The content could not be served',
    'The name, the data or the rules of the site are at fault, as the message says.',
  ],
  501: ['Not supported', 'The gateway cannot present that.'],
  502: ['The site could not be looked up', 'DNS gave no usable answer for this host. Try again in a minute.'],
  503: ['Shutting down', 'Try again in a moment.'],
  504: [
    'The content could not be fetched',
    'No peer gave it in time. Check that a node which has it is online, then reload.',
  ],
}

const NOT_HERE = 'The gateway does not have this content, and does not fetch it. Add, import or pin it on its node.'

export interface Failure {
  readonly status: number
  readonly message: string
  readonly missingBlock: boolean
  /** The address names no content at all. */
  readonly unrouted: boolean
  /** A URL that is likely to work, such as the root of the content. */
  readonly back: string | undefined
}

export function errorPage({ status, message, missingBlock, unrouted, back }: Failure): Html {
  const [title, advice] = EXPLANATIONS[status] ?? ['The request failed', '']
  return page(
    `${status} ${title}`,
    html`<h1><span class="soft">${status}</span> ${title}</h1>
<p>${missingBlock && status === 404 ? NOT_HERE : unrouted ? ADDRESS : advice}</p>
<pre>${message}</pre>
${back !== undefined && html`<nav><a href="${back}">Go to the top directory</a></nav>`}`,
  )
}
