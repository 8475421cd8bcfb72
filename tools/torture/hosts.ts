// Hosts in network namespaces, joined by a bridge in one more. None has a route to anything else.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { debianProgram } from '../peers/debian.ts'

export const canMakeHosts: boolean = process.platform === 'linux' && process.getuid?.() === 0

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
  const [ipProgram, nft] = [debianProgram('ip', 'iproute2'), debianProgram('nft', 'nftables')]
  const ip = (line: string): unknown => execFileSync(ipProgram, line.split(' '))
  const scratch = mkdtempSync(join(tmpdir(), 'hashloom-hosts-'))
  const space = (name: number | string): string => `hashloom-${process.pid}-${name}`
  const address = (host: number): string => `10.77.0.${host + 1}`
  const made: string[] = []
  const running = new Set<ChildProcess>()

  function start(name: number | string, program: string, args: readonly string[], quiet = false): ChildProcess {
    const stdio = quiet ? 'ignore' : undefined
    const child = spawn(ipProgram, ['netns', 'exec', space(name), program, ...args], {
      stdio: ['pipe', stdio ?? 'pipe', stdio ?? 'inherit'],
    })
    running.add(child.on('exit', () => running.delete(child)))
    return child
  }

  function addSpace(name: number | string): void {
    ip(`netns add ${space(name)}`)
    made.push(space(name))
    ip(`-n ${space(name)} link set lo up`)
  }

  /** Not every kernel has netem, so the link goes through a filter in user space. Returns the bridge before it. */
  async function delayedBridge(host: number, delay: number): Promise<string> {
    const link = (line: string): unknown => ip(`-n ${space('net')} ${line}`)
    link(`link add br${host} up type bridge`)
    for (const [tap, bridge] of [
      [`a${host}`, `br${host}`],
      [`b${host}`, 'lan'],
    ]) {
      link(`tuntap add ${tap} mode tap`)
      link(`link set ${tap} master ${bridge} up`)
    }
    const socket = join(scratch, String(host))
    const hub = start(
      'net',
      debianProgram('vde_switch', 'vde-switch'),
      ['--hub', '--tap', `a${host}`, '--sock', socket],
      true,
    )
    while (!existsSync(join(socket, 'ctl'))) {
      if (hub.exitCode !== null) throw new Error('vde_switch did not start')
      await setTimeout(10)
    }
    const filter = ['-v', `${socket}:tap://b${host}`, '-d', `${delay}+${delay >> 2}`]
    start('net', debianProgram('wirefilter', 'vde-wirefilter'), filter, true)
    return `br${host}`
  }

  const hosts: Hosts = {
    address,
    spawn: (host, program, args) => start(host, program, args),
    setFaults({ sides = [], loss = 0 }) {
      for (const host of delays.keys()) {
        const rules = sides.flatMap((side, other) => (side === sides[host] ? [] : [`ip saddr ${address(other)} drop;`]))
        if (loss > 0) rules.push(`iifname eth0 numgen random mod 100 < ${loss} drop;`)
        const input = `flush ruleset\ntable ip faults { chain in { type filter hook input priority 0; ${rules.join(' ')} }; }\n`
        execFileSync(ipProgram, ['netns', 'exec', space(host), nft, '-f', '-'], { input })
      }
    },
    async remove() {
      await Promise.all([...running].map((child) => child.kill('SIGKILL') && once(child, 'exit')))
      for (const name of made.splice(0)) ip(`netns delete ${name}`)
      rmSync(scratch, { recursive: true, force: true })
    },
  }

  try {
    addSpace('net')
    ip(`-n ${space('net')} link add lan up type bridge`)
    for (const [host, delay] of delays.entries()) {
      addSpace(host)
      ip(`-n ${space('net')} link add h${host} type veth peer name eth0 netns ${space(host)}`)
      ip(`-n ${space('net')} link set h${host} master ${delay > 0 ? await delayedBridge(host, delay) : 'lan'} up`)
      ip(`-n ${space(host)} address add ${address(host)}/24 dev eth0`)
      ip(`-n ${space(host)} link set eth0 up`)
    }
  } catch (error) {
    await hosts.remove()
    throw error
  }
  return hosts
}
