// Network namespaces around a bridge, `lan`, in one more. None has a route to anything else.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { debianProgram } from '../peers/debian.ts'

export const canMakeHosts: boolean = process.platform === 'linux' && process.getuid?.() === 0

/** The namespace of the bridge. It has the far end of each link, under the name of the namespace that it leads to. */
export const MIDDLE = 'middle'

export interface Namespaces {
  add(name: string): void
  /** The name by which `ip` knows it. */
  fullName(name: string): string
  /** The words before a command that is to run there. */
  within(name: string): string[]
  /** Runs a program there to its end. */
  run(name: string, program: string, args: readonly string[], input?: string): void
  /** Runs a line of `ip` or `tc` there. */
  ip(name: string, line: string): string
  tc(name: string, line: string): string
  /** Replaces the rules of nftables there. */
  filter(name: string, rules: string): void
  /** Gives it an `eth0` on the bridge, which takes `delay` milliseconds each way, give or take `jitter`. */
  plugIn(name: string, delay?: number, jitter?: number): Promise<void>
  spawn(name: string, program: string, args: readonly string[], env?: NodeJS.ProcessEnv): ChildProcess
  remove(): Promise<void>
}

export function createNamespaces(): Namespaces {
  const [ipProgram, tc] = [debianProgram('ip', 'iproute2'), debianProgram('tc', 'iproute2')]
  const nft = debianProgram('nft', 'nftables')
  const scratch = mkdtempSync(join(tmpdir(), 'hashloom-hosts-'))
  const prefix = `hashloom-${process.pid}-${randomUUID().slice(0, 4)}`
  const space = (name: string): string => `${prefix}-${name}`
  const run = (program: string, line: string): string => String(execFileSync(program, line.split(' ')))
  const ip = (name: string, line: string): string => run(ipProgram, `-n ${space(name)} ${line}`)
  const made: string[] = []
  const running = new Set<ChildProcess>()

  function start(
    name: string,
    line: readonly string[],
    options: { env?: NodeJS.ProcessEnv; quiet?: true },
  ): ChildProcess {
    const stdio = options.quiet && 'ignore'
    const child = spawn(ipProgram, ['netns', 'exec', space(name), ...line], {
      stdio: ['pipe', stdio ?? 'pipe', stdio ?? 'inherit'],
      env: options.env,
    })
    running.add(child.on('exit', () => running.delete(child)))
    return child
  }

  function runIn(name: string, program: string, args: readonly string[], input?: string): void {
    execFileSync(ipProgram, ['netns', 'exec', space(name), program, ...args], { input })
  }

  function add(name: string): void {
    run(ipProgram, `netns add ${space(name)}`)
    made.push(space(name))
    ip(name, 'link set lo up')
  }

  /** Not every kernel has netem, so the link goes through a filter in user space. Returns the bridge before it. */
  async function delayedBridge(name: string, delay: number, jitter: number): Promise<string> {
    ip(MIDDLE, `link add br-${name} up type bridge`)
    for (const [tap, bridge] of [
      [`a-${name}`, `br-${name}`],
      [`b-${name}`, 'lan'],
    ]) {
      ip(MIDDLE, `tuntap add ${tap} mode tap`)
      ip(MIDDLE, `link set ${tap} master ${bridge} up`)
    }
    const socket = join(scratch, name)
    const hubLine = [debianProgram('vde_switch', 'vde-switch'), '--hub', '--tap', `a-${name}`, '--sock', socket]
    const hub = start(MIDDLE, hubLine, { quiet: true })
    while (!existsSync(join(socket, 'ctl'))) {
      if (hub.exitCode !== null) throw new Error('vde_switch did not start')
      await setTimeout(10)
    }
    const filter = ['-v', `${socket}:tap://b-${name}`, '-d', `${delay}+${jitter}`]
    start(MIDDLE, [debianProgram('wirefilter', 'vde-wirefilter'), ...filter], { quiet: true })
    return `br-${name}`
  }

  add(MIDDLE)
  ip(MIDDLE, 'link add lan up type bridge')
  return {
    add,
    ip,
    tc: (name, line) => run(tc, `-n ${space(name)} ${line}`),
    fullName: space,
    within: (name) => [ipProgram, 'netns', 'exec', space(name)],
    run: runIn,
    filter: (name, rules) => runIn(name, nft, ['-f', '-'], `flush ruleset\n${rules}\n`),
    async plugIn(name, delay = 0, jitter = 0) {
      ip(MIDDLE, `link add name ${name} type veth peer name eth0 netns ${space(name)}`)
      ip(MIDDLE, `link set dev ${name} master ${delay > 0 ? await delayedBridge(name, delay, jitter) : 'lan'} up`)
      ip(name, 'link set eth0 up')
    },
    spawn: (name, program, args, env) => start(name, [program, ...args], { env }),
    async remove() {
      await Promise.all([...running].map((child) => child.kill('SIGKILL') && once(child, 'exit')))
      for (const name of made.splice(0)) run(ipProgram, `netns delete ${name}`)
      rmSync(scratch, { recursive: true, force: true })
    },
  }
}
