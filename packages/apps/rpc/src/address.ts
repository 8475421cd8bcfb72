import { isIP } from 'node:net'
import { HashloomError } from '@hashloom/interface'

export type HttpAddress =
  | { readonly host: string; readonly port: number; readonly secure?: boolean; readonly basePath?: string }
  | { readonly socketPath: string }

/** Reads a multiaddr, a URL, `HOST:PORT`, or `:PORT` for loopback. */
export function parseHttpAddress(text: string): HttpAddress {
  if (text.startsWith('/unix/')) return { socketPath: text.slice('/unix'.length) }
  if (/^https?:\/\//.test(text) && URL.canParse(text)) {
    const { protocol, hostname, port, pathname } = new URL(text)
    const secure = protocol === 'https:'
    const basePath = pathname.replace(/\/(api\/v0\/?)?$/, '')
    return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || (secure ? 443 : 80)), secure, basePath }
  }
  const [, host, port, tls] =
    /^\/(?:ip[46]|dns[46]?)\/([\w.:-]+)\/tcp\/(\d+)(?:\/http|(\/https|\/tls\/http))?\/?$/.exec(text) ??
    /^\[([\da-f:.]+)\]:(\d+)$/i.exec(text) ??
    /^([\w.-]*):(\d+)$/.exec(text) ??
    []
  if (host === undefined || Number(port) > 65535 || (text.startsWith('/ip') && isIP(host) !== Number(text[3]))) {
    const examples = '127.0.0.1:5001 or /ip4/127.0.0.1/tcp/5001'
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(text)} is not an address such as ${examples}`)
  }
  return { host: host || '127.0.0.1', port: Number(port), secure: tls !== undefined }
}

/** As a multiaddr. */
export function formatHttpAddress(address: HttpAddress): string {
  if ('socketPath' in address) return `/unix${address.socketPath}`
  const family = isIP(address.host)
  return `/${family === 0 ? 'dns' : `ip${family}`}/${address.host}/tcp/${address.port}`
}

/** Whether a name or IP address can only mean this machine. */
export function isLoopback(host: string): boolean {
  const plain = host.toLowerCase().replace(/^::ffff:/, '')
  return plain === 'localhost' || plain === '::1' || (isIP(plain) === 4 && plain.startsWith('127.'))
}
