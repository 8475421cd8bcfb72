import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync, statSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import {
  type Config,
  type EnvironmentOptions,
  makeFolder,
  setValueAt,
  type Terminal,
} from '@hashloom/commands/internal'
import { HashloomError } from '@hashloom/interface'
import { runningDaemon } from './lock.ts'

const STOCK = { API: '/ip4/127.0.0.1/tcp/5001', Gateway: '/ip4/127.0.0.1/tcp/8080', Swarm: '/ip4/127.0.0.1/tcp/4001' }

/** `port` if it is free, and else one that is. */
async function freePort(host: string, port: number): Promise<number> {
  const server = createServer().listen(port, host)
  try {
    await once(server, 'listening')
  } catch (error) {
    if (port === 0) throw error
    return freePort(host, 0)
  }
  const found = (server.address() as AddressInfo).port
  await once(server.close(), 'close')
  return found
}

/** Sharing asks for the network, so the stock address on loopback gives way. Stock ports that are taken do too. */
async function chooseAddresses(config: Config, terminal: Terminal): Promise<void> {
  for (const [name, stock] of Object.entries(STOCK)) {
    const key = `Addresses.${name}`
    if (String(config.get(key)) !== stock) continue
    const host = name === 'Swarm' ? '0.0.0.0' : '127.0.0.1'
    const address = `/ip4/${host}/tcp/${await freePort(host, Number(stock.split('/').at(-1)))}`
    if (address === stock) continue
    await config.update((tree) => void setValueAt(tree, key, name === 'Swarm' ? [address] : address))
    if (name === 'Swarm') terminal.warn(`Other machines can now reach this one at ${address}; ${key} says so.\n`)
  }
}

/** Starts a daemon that outlives this process, and waits until it answers. */
export async function launchDaemon(
  { directory, configFile }: EnvironmentOptions,
  config: Config,
  terminal: Terminal,
  signal: AbortSignal,
): Promise<void> {
  makeFolder(directory)
  await chooseAddresses(config, terminal)
  const log = join(directory, 'daemon.log')
  const output = openSync(log, 'a', 0o600)
  const { size } = statSync(log)
  const args = [
    process.argv[1]!,
    'daemon',
    `--repo-dir=${directory}`,
    ...(configFile ? [`--config-file=${configFile}`] : []),
  ]
  const child = spawn(process.execPath, args, { detached: true, stdio: ['ignore', output, output], cwd: directory })
  closeSync(output)
  child.unref()
  while ((await runningDaemon(directory))?.api === undefined) {
    // It may have lost to a daemon that another command has started.
    if ((child.exitCode ?? child.signalCode) !== null && (await runningDaemon(directory)) === undefined) {
      throw new HashloomError(
        'ERR_OFFLINE',
        `the daemon did not start: ${readFileSync(log).subarray(size).toString().trim()}`,
      )
    }
    await setTimeout(50, undefined, { signal })
  }
  terminal.warn(`Started the daemon, which logs to ${log}. 'hashloom shutdown' stops it.\n`)
}
