import { HashloomError } from '@hashloom/interface'
import type { GatewayOptions, HostOptions } from './options.ts'

export interface Subdomain {
  readonly options: HostOptions
  /** The gateway's own host, with the port. */
  readonly host: string
  readonly namespace: string
  readonly root: string
}

export function withoutPort(host: string): string {
  return host.replace(/:\d*$/, '')
}

/** The host names that the gateway was told of. */
export class Hosts {
  readonly #exact = new Map<string, HostOptions>()
  readonly #patterns: [RegExp, HostOptions][] = []

  constructor({ hosts = {}, basePath }: GatewayOptions) {
    // A gateway that is mounted below the root would never see the requests for a subdomain.
    if (!basePath) this.#exact.set('localhost', { subdomains: true })
    for (const [given, options] of Object.entries(hosts)) {
      const name = given.toLowerCase()
      if (!/^([\w.*-]+|\[[\da-f:.]+\])(:\d+)?$/.test(name)) {
        throw new HashloomError('ERR_INVALID', `the gateway host ${JSON.stringify(given)} is not a host name`)
      }
      if (options?.subdomains && /^([\d.]+|\[.*\])$/.test(withoutPort(name))) {
        throw new HashloomError('ERR_INVALID', `the gateway host ${given} is an address, so it has no subdomains`)
      }
      if (options === null) this.#exact.delete(name)
      else if (!name.includes('*')) this.#exact.set(name, options)
      else
        this.#patterns.push([new RegExp(`^${name.replaceAll('.', '\\.').replaceAll('*', '[^.]+')}(:\\d+)?$`), options])
    }
  }

  find(host: string): HostOptions | undefined {
    return (
      this.#exact.get(host) ??
      this.#exact.get(withoutPort(host)) ??
      this.#patterns.find(([pattern]) => pattern.test(host))?.[1]
    )
  }

  /** Reads `<root>.<namespace>.<a known host>`. The root may have dots, and keeps its case. */
  subdomain(name: string): Subdomain | undefined {
    const labels = name.split('.')
    for (let i = labels.length - 2; i >= 1; i--) {
      const namespace = labels[i]!.toLowerCase()
      if (namespace !== 'ipfs' && namespace !== 'ipns') continue
      const host = labels
        .slice(i + 1)
        .join('.')
        .toLowerCase()
      const options = this.find(host)
      if (options !== undefined) return { options, host, namespace, root: labels.slice(0, i).join('.') }
    }
    return undefined
  }
}

export function serves({ paths = ['/ipfs', '/ipns'] }: HostOptions, segments: readonly string[]): boolean {
  return paths.some((path) =>
    path
      .split('/')
      .filter((part) => part !== '')
      .every((part, i) => part === segments[i]),
  )
}
