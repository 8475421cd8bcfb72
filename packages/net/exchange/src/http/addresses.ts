const HTTP_ADDRESS =
  /^\/(ip4|ip6|dns|dns4|dns6)\/([\w.:-]+)(?:\/tcp\/(\d{1,5}))?\/(https|http|tls(?:\/sni\/([\w.-]+))?\/http)(?:\/p2p\/\w+)?$/

/** The URL of a multiaddr that names an HTTP server. */
export function gatewayUrl(address: string): URL | undefined {
  const [, family, host, port, scheme, sni] = HTTP_ADDRESS.exec(address) ?? []
  if (host === undefined) return undefined
  const name = sni ?? (family === 'ip6' ? `[${host}]` : host)
  const url = `${scheme === 'http' ? 'http' : 'https'}://${name}${port === undefined ? '' : `:${port}`}`
  return URL.canParse(url) ? new URL(url) : undefined
}

/** Whether `URL.hostname` names this machine or a private network. Names are not resolved. */
export function isLocalHost(hostname: string): boolean {
  // Of IPv6, only 2000::/3 is routed in public.
  if (hostname.startsWith('[')) return !/^\[[23][\da-f]{3}:/.test(hostname)
  if (!/^[\d.]+$/.test(hostname)) return /^[^.]*\.?$|\.(localhost|local|internal|lan|home\.arpa)\.?$/.test(hostname)
  const [a, b] = hostname.split('.').map(Number) as [number, number]
  return (
    a === 0 ||
    a === 10 ||
    a === 127 ||
    a >= 224 ||
    (a === 100 && b >= 64 && b < 128) ||
    (a === 169 && b === 254) ||
    (a === 172 && b >= 16 && b < 32) ||
    (a === 192 && b === 168)
  )
}
