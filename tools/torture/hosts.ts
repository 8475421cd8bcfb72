// Hosts in network namespaces, joined by a bridge in one more. None has a route to anything else.
import type { ChildProcess } from 'node:child_process'
import { createNamespaces } from './namespaces.ts'

export { canMakeHosts } from './namespaces.ts'

export interface Faults {
  /** Hosts hear only those with the same number here. */
  readonly sides?: readonly number[]
  /** The percentage of packets that each host loses. */
  readonly loss?: number
}

export interface Hosts {
  address(host: number): string
  spawn(host: number, program: string, args: readonly string[]): ChildProcess
  /** Replaces the faults. With `{}` the network is whole again, but for its delay. */
  setFaults(faults: Faults): void
  remove(): Promise<void>
}

/** `delays` has one entry for each host: the milliseconds that its link takes each way. */
export async function createHosts(delays: readonly number[]): Promise<Hosts> {
  const spaces = createNamespaces()
  const address = (host: number): string => `10.77.0.${host + 1}`
  const hosts: Hosts = {
    address,
    spawn: (host, program, args) => spaces.spawn(`h${host}`, program, args),
    setFaults({ sides = [], loss = 0 }) {
      for (const host of delays.keys()) {
        const rules = sides.flatMap((side, other) => (side === sides[host] ? [] : [`ip saddr ${address(other)} drop;`]))
        if (loss > 0) rules.push(`iifname eth0 numgen random mod 100 < ${loss} drop;`)
        spaces.filter(
          `h${host}`,
          `table ip faults { chain in { type filter hook input priority 0; ${rules.join(' ')} }; }`,
        )
      }
    },
    remove: spaces.remove,
  }

  try {
    for (const [host, delay] of delays.entries()) {
      spaces.add(`h${host}`)
      await spaces.plugIn(`h${host}`, delay, delay >> 2)
      spaces.ip(`h${host}`, `address add ${address(host)}/24 dev eth0`)
    }
  } catch (error) {
    await hosts.remove()
    throw error
  }
  return hosts
}
