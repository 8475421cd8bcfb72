import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePorts } from '../testing/ports.ts'
import { debianProgram } from './debian.ts'

export interface Syncthing {
  readonly pid: number
  /** A call of its REST API. The folder's id is `shared`. */
  rest<Answer>(path: string, method?: string, body?: unknown): Promise<Answer>
  stop(): Promise<void>
}

const KEY = 'benchmark'

/** Nothing that reaches beyond loopback is on. */
const OPTIONS = {
  globalAnnounceEnabled: false,
  localAnnounceEnabled: false,
  relaysEnabled: false,
  natEnabled: false,
  stunKeepaliveStartS: 0,
  urAccepted: -1,
  autoUpgradeIntervalH: 0,
  crashReportingEnabled: false,
  startBrowser: false,
  setLowPriority: false,
  reconnectionIntervalS: 5,
}

/** Debian's Syncthing twice, each with its folder paused. Its watcher waits one second, which is the least that it can. */
export async function startSyncthings(sides: readonly { home: string; folder: string }[]): Promise<Syncthing[]> {
  const program = debianProgram('syncthing', 'syncthing')
  const ports = await freePorts(2 * sides.length)
  const ids = sides.map(({ home }) => {
    execFileSync(program, ['generate', `--home=${home}`, '--no-default-folder'], { stdio: 'ignore' })
    return execFileSync(program, ['serve', `--home=${home}`, '--device-id'], { encoding: 'utf8' }).trim()
  })
  return sides.map(({ home, folder }, index) => {
    const gui = `127.0.0.1:${ports[sides.length + index]}`
    const options = Object.entries({ ...OPTIONS, listenAddress: `tcp://127.0.0.1:${ports[index]}` })
    writeFileSync(
      join(home, 'config.xml'),
      `<configuration version="36">
        <folder id="shared" path="${folder}" type="sendreceive" rescanIntervalS="3600" fsWatcherEnabled="true" fsWatcherDelayS="1">
          <paused>true</paused>${ids.map((id) => `<device id="${id}"></device>`).join('')}
        </folder>
        ${ids.map((id, each) => `<device id="${id}"><address>tcp://127.0.0.1:${ports[each]}</address></device>`).join('')}
        <gui enabled="true" tls="false"><address>${gui}</address><apikey>${KEY}</apikey></gui>
        <options>${options.map(([name, value]) => `<${name}>${value}</${name}>`).join('')}</options>
      </configuration>`,
    )
    // Without this it would run as the child of a monitor.
    const env = { ...process.env, STMONITORED: '1' }
    const child = spawn(program, ['serve', `--home=${home}`, '--no-browser', '--no-restart'], { env, stdio: 'ignore' })
    const exited = once(child, 'exit')
    return {
      pid: child.pid!,
      async rest(path, method = 'GET', body = undefined) {
        const headers = { 'X-API-Key': KEY }
        const response = await fetch(`http://${gui}/rest/${path}`, { method, headers, body: JSON.stringify(body) })
        if (!response.ok) throw new Error(`Syncthing answered ${path} with ${response.status}`)
        return JSON.parse((await response.text()) || 'null')
      },
      async stop() {
        child.kill()
        await exited
      },
    }
  })
}
