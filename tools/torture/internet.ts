// A small internet in network namespaces: servers with public addresses, and homes behind routers.
import type { ChildProcess } from 'node:child_process'
import { createNamespaces, MIDDLE } from './namespaces.ts'

export interface Site {
  /** Its router keeps the source port of what goes out, or takes a random one for each destination. */
  readonly nat?: 'preserving' | 'random'
  /** Each way. */
  readonly kbitPerSecond?: number
  /** Milliseconds each way. */
  readonly delay?: number
}

export interface Internet<Name extends string> {
  /** The site's public address. */
  address(site: Name): string
  spawn(site: Name, program: string, args: readonly string[], env?: NodeJS.ProcessEnv): ChildProcess
  /** The words before a command that is to run there. */
  within(site: Name): string[]
  /** Runs a program on the site's router, which is `ROUTER` to the site and has the links `eth0` and `home`. */
  spawnOnRouter(site: Name, program: string, args: readonly string[]): ChildProcess
  /** Has the router pass a public port on to the site. */
  forward(site: Name, port: number): void
  /** The bytes that have passed the site's link, with all headers. */
  bytes(site: Name): { sent: number; received: number }
  /** Gives the site another public address. Nobody is told. */
  move(site: Name): void
  remove(): Promise<void>
}

export const ROUTER = '192.168.1.1'
export const HOME = '192.168.1.2'

/** A name has at most five letters, since those of links are made from it. */
export async function createInternet<Name extends string>(sites: Record<Name, Site>): Promise<Internet<Name>> {
  const spaces = createNamespaces()
  const addresses = new Map<Name, string>()
  const edge = (site: Name): string => (sites[site].nat === undefined ? site : `${site}-nat`)
  let given = 0

  function assign(site: Name): void {
    // libp2p counts the ranges for documentation as private, so this is a public one. No packet can leave for it.
    addresses.set(site, `11.0.0.${++given}`)
    spaces.ip(edge(site), 'address flush dev eth0')
    spaces.ip(edge(site), `address add ${addresses.get(site)}/24 dev eth0`)
  }

  function route(site: Name, forwarded?: number): void {
    const inward = forwarded === undefined ? '' : `iifname eth0 tcp dport ${forwarded} dnat to ${HOME};`
    // A router that took unsolicited packets for itself would remember them, and give the next that goes out another port.
    spaces.filter(
      edge(site),
      `table ip router {
        chain input { type filter hook input priority 0; iifname eth0 drop; }
        chain forward { type filter hook forward priority 0; iifname eth0 ct state new ct status & dnat == 0 drop; }
        chain inward { type nat hook prerouting priority -100; ${inward} }
        chain outward { type nat hook postrouting priority 100; oifname eth0 masquerade ${sites[site].nat === 'random' ? 'fully-random' : ''}; }
      }`,
    )
  }

  async function build(site: Name, { nat, kbitPerSecond, delay }: Site): Promise<void> {
    spaces.add(site)
    if (nat !== undefined) {
      spaces.add(edge(site))
      spaces.ip(edge(site), `link add home up type veth peer name eth0 netns ${spaces.fullName(site)}`)
      spaces.ip(edge(site), `address add ${ROUTER}/24 dev home`)
      spaces.ip(site, `address add ${HOME}/24 dev eth0`)
      spaces.ip(site, 'link set eth0 up')
      spaces.ip(site, `route add default via ${ROUTER}`)
      spaces.run(edge(site), 'sh', ['-c', 'echo 1 > /proc/sys/net/ipv4/ip_forward'])
      route(site)
    }
    await spaces.plugIn(edge(site), delay)
    assign(site)
    // Single packets, so that the bytes and the queue are those of a real link.
    spaces.ip(site, 'link set eth0 gso_max_size 1500')
    if (kbitPerSecond === undefined) return
    const bucket = `root tbf rate ${kbitPerSecond}kbit burst ${Math.max(4000, kbitPerSecond)} latency 400ms`
    spaces.tc(edge(site), `qdisc add dev eth0 ${bucket}`)
    spaces.tc(MIDDLE, `qdisc add dev ${edge(site)} ${bucket}`)
  }

  try {
    for (const site of Object.keys(sites) as Name[]) await build(site, sites[site])
  } catch (error) {
    await spaces.remove()
    throw error
  }
  return {
    address: (site) => addresses.get(site)!,
    spawn: spaces.spawn,
    within: spaces.within,
    spawnOnRouter: (site, program, args) => spaces.spawn(edge(site), program, args),
    forward: route,
    bytes(site) {
      const [{ stats64 }] = JSON.parse(spaces.ip(edge(site), '-json -statistics link show eth0'))
      return { sent: stats64.tx.bytes, received: stats64.rx.bytes }
    },
    move: assign,
    remove: spaces.remove,
  }
}
