import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, chownSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { debianProgram } from './debian.ts'
import { run } from './install.ts'

export interface Postgres {
  readonly url: string
  /** Ends the server as a crash would, with no checkpoint. */
  crash(): Promise<void>
  /** After `crash`. */
  start(): Promise<void>
  stop(): Promise<void>
}

/** PostgreSQL does not run as root. This is `nobody`. */
const USER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {}

/** A new, empty server that listens on a Unix socket alone. */
export async function startPostgres(): Promise<Postgres> {
  const directory = mkdtempSync(join(tmpdir(), 'hashloom-pg-'))
  if (USER.uid !== undefined) chownSync(directory, USER.uid, USER.gid)
  chmodSync(directory, 0o700)
  const data = join(directory, 'data')
  const options = { cwd: directory, ...USER }
  run(
    debianProgram('initdb', 'postgresql'),
    ['--no-sync', '--auth=trust', '--username=hashloom', '--locale=C', data],
    options,
  )
  let server: ChildProcess

  async function start(): Promise<void> {
    server = spawn(
      debianProgram('postgres', 'postgresql'),
      ['-D', data, '-k', directory, '-c', 'listen_addresses='],
      options,
    )
    let output = ''
    await new Promise<void>((resolve, reject) => {
      server.stderr!.on('data', (chunk) => {
        output = (output + chunk).slice(-4000)
        if (output.includes('ready to accept connections')) resolve()
      })
      server.on('exit', () => reject(new Error(`PostgreSQL did not start:\n${output}`)))
    })
  }

  async function crash(): Promise<void> {
    if (server.exitCode === null && server.kill('SIGQUIT')) await once(server, 'exit')
  }

  await start()
  return {
    url: `postgres://hashloom@/postgres?host=${encodeURIComponent(directory)}`,
    start,
    crash,
    stop: () => crash().finally(() => rmSync(directory, { recursive: true, force: true })),
  }
}
