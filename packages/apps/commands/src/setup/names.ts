import { type DnsResolver, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import type { HashloomNode, NodeOptions } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import type { Config } from '../config/config.ts'
import { parseDuration } from '../duration.ts'
import type { Log } from '../log.ts'

function duration(config: Config, key: string): number | undefined {
  const text = config.get<string>(key)
  return text ? parseDuration(text, key) : undefined
}

/** Reads the configuration at each query, so that a bad entry fails only the commands that look up a domain. */
function configuredDns(config: Config): DnsResolver {
  return async (domain, options) => {
    // Kubo's way to fix names in tests: `example.com:/ipfs/…,other.org:/ipns/…`.
    const fixed = process.env.IPFS_NS_MAP?.split(',').find((pair) =>
      pair.startsWith(`${domain.slice('_dnslink.'.length)}:`),
    )
    if (fixed !== undefined) return [{ text: `dnslink=${fixed.slice(fixed.indexOf(':') + 1)}` }]

    const { dnsByDomain, dnsOverHttps } = await import('@hashloom/ipns/dns')
    const { systemDns } = await import('@hashloom/ipns/node')
    function open(server: string): DnsResolver {
      if (server.includes('://')) return dnsOverHttps(server)
      return systemDns(['system', 'auto', ''].includes(server) ? {} : { servers: [server] })
    }
    const servers = Object.entries(config.get<Record<string, unknown>>('DNS.Resolvers') ?? {})
    if (servers.length === 0) {
      const advice = `to use the system's, run: hashloom config --json DNS.Resolvers '{".": "system"}'`
      throw new HashloomError('ERR_NOT_FOUND', `could not resolve ${domain}: no DNS resolver is set; ${advice}`)
    }
    return dnsByDomain(Object.fromEntries(servers.map(([suffix, server]) => [suffix, open(String(server))])))(
      domain,
      options,
    )
  }
}

/** The node's options for names, from the `Ipns` and `DNS` sections. */
export function nameOptions(config: Config, log?: Log): NodeOptions {
  return {
    names: {
      dns: configuredDns(config),
      pubsub: config.get<boolean>('Ipns.UsePubsub'),
      maxCacheTtl: duration(config, 'Ipns.MaxCacheTTL'),
      onError: (error) => log?.write('ipns', 'warn', error.message),
    },
  }
}

/** Starts what a daemon does in the background for names. It stops when the node closes. */
export async function startNames(node: HashloomNode, config: Config, log: Log): Promise<void> {
  const lifetime = duration(config, 'Ipns.RecordLifetime')
  await node.names.keepPublished({ interval: duration(config, 'Ipns.RepublishPeriod'), lifetime })

  const key = config.get<string>('Ipns.PublishFiles')
  if (!key) return
  await node.keys.info(key)
  async function publish(root: CID): Promise<void> {
    try {
      await node.names.publish(root, { key, lifetime })
    } catch (error) {
      // A root that the shutdown cuts off is published at the next start.
      if (!hasCode(error, 'ERR_CLOSED')) throw error
    }
  }
  await node.files.republish(publish, {
    retryDelay: 30_000,
    onError: (error) => log.write('ipns', 'warn', messageOf(error)),
  })
}
