import type { RequestListener } from 'node:http'
import type { GatewayOptions, HostOptions } from '@hashloom/gateway'
import { createGatewayListener } from '@hashloom/gateway/node'
import { HashloomError, messageOf } from '@hashloom/interface'
import { type Config, isTree } from '../config/config.ts'
import type { Environment } from '../context.ts'

/** An entry of `Gateway.PublicGateways`. As in Kubo, one without `Paths` serves no path. */
function hostOptions(host: string, entry: unknown): HostOptions | null {
  if (entry === null) return null
  const invalid = (reason: string): HashloomError =>
    new HashloomError('ERR_INVALID', `Gateway.PublicGateways[${JSON.stringify(host)}] ${reason}`)
  if (!isTree(entry)) throw invalid('must be a map or null')
  const flag = (name: string): boolean | undefined => {
    const value = entry[name] ?? undefined
    if (value !== undefined && typeof value !== 'boolean') throw invalid(`needs true or false for ${name}`)
    return value
  }
  const paths = entry.Paths ?? []
  if (!Array.isArray(paths) || paths.some((path) => typeof path !== 'string')) throw invalid('needs a list for Paths')
  return {
    paths,
    subdomains: flag('UseSubdomains'),
    inlineDnsLink: flag('InlineDNSLink'),
    dnsLink: !flag('NoDNSLink'),
    deserializedResponses: flag('DeserializedResponses'),
  }
}

function gatewayOptions(config: Config): GatewayOptions {
  const hosts = Object.entries(config.get<object>('Gateway.PublicGateways') ?? {})
  return {
    hosts: Object.fromEntries(hosts.map(([host, entry]) => [host, hostOptions(host, entry)])),
    noFetch: config.get('Gateway.NoFetch'),
    dnsLink: !config.get('Gateway.NoDNSLink'),
    deserializedResponses: config.get('Gateway.DeserializedResponses'),
    codecConversion: config.get('Gateway.AllowCodecConversion'),
    htmlErrors: !config.get('Gateway.DisableHTMLErrors'),
    headers: config.get('Gateway.HTTPHeaders'),
    rootRedirect: config.get('Gateway.RootRedirect'),
  }
}

/** The daemon's gateway, from the `Gateway` section. */
export async function gatewayListener({ config, log, node }: Environment): Promise<RequestListener> {
  return createGatewayListener(await node(), {
    ...gatewayOptions(config),
    onError: (error, url) => log.write('gateway', 'warn', `${url}: ${messageOf(error)}`),
  })
}
