import type { ConnectionEncrypter } from '@libp2p/interface'
import type { TLSComponents } from '@libp2p/tls'

/** TLS, whose certificate libraries are loaded only when a peer chooses it. */
function lazyTls(components: TLSComponents): ConnectionEncrypter {
  let loading: Promise<ConnectionEncrypter> | undefined
  const load = (): Promise<ConnectionEncrypter> => {
    loading ??= import('@libp2p/tls').then(({ tls }) => tls()(components))
    return loading
  }
  return {
    protocol: '/tls/1.0.0',
    secureInbound: async (connection, options) => (await load()).secureInbound(connection, options),
    secureOutbound: async (connection, options) => (await load()).secureOutbound(connection, options),
  }
}

/** Offered after Noise. Bun cannot run TLS over a stream that is not a socket. */
export const moreEncrypters: readonly (typeof lazyTls)[] = 'bun' in process.versions ? [] : [lazyTls]
