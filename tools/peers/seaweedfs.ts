import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { freePorts } from '../testing/ports.ts'
import { condaProgram } from './install.ts'

export interface Seaweed {
  readonly endpoint: string
  readonly bucket: string
  /** The first may do anything, the second only read and list. */
  readonly writer: { accessKeyId: string; secretAccessKey: string }
  readonly reader: { accessKeyId: string; secretAccessKey: string }
  /** Kills the server, and starts it again on the same data and ports. */
  restart(): Promise<void>
  stop(): Promise<void>
}

/** SeaweedFS's S3 server with one empty bucket, on loopback and with its telemetry off. */
export async function startSeaweed(): Promise<Seaweed> {
  const program = condaProgram('seaweedfs', '4.18', 'weed')
  const directory = mkdtempSync(join(tmpdir(), 'hashloom-s3-'))
  const bucket = 'shared'
  const writer = { accessKeyId: 'writer', secretAccessKey: 'writer-secret' }
  const reader = { accessKeyId: 'reader', secretAccessKey: 'reader-secret' }
  const identity = ({ accessKeyId, secretAccessKey }: typeof writer, actions: string[]) => ({
    name: accessKeyId,
    credentials: [{ accessKey: accessKeyId, secretKey: secretAccessKey }],
    actions,
  })
  const identities = [identity(writer, ['Admin', 'Read', 'Write', 'List']), identity(reader, ['Read', 'List'])]
  writeFileSync(join(directory, 's3.json'), JSON.stringify({ identities }))

  const names = ['s3', 'filer', 'master', 'volume'].flatMap((part) => [`${part}.port`, `${part}.port.grpc`])
  const ports = await freePorts(names.length)
  const flags = {
    ...Object.fromEntries(names.map((name, index) => [name, ports[index]])),
    dir: directory,
    ip: '127.0.0.1',
    'ip.bind': '127.0.0.1',
    'master.telemetry': false,
    'master.peers': 'none',
    'master.volumeSizeLimitMB': 64,
    'volume.max': 32,
    'filer.localSocket': join(directory, 'filer.sock'),
    s3: true,
    's3.config': join(directory, 's3.json'),
    's3.localSocket': join(directory, 's3.sock'),
    's3.port.iceberg': 0,
  }
  const args = ['server', ...Object.entries(flags).map(([name, value]) => `-${name}=${value}`)]
  const endpoint = `http://127.0.0.1:${ports[0]}`
  const answers = (url: string, method = 'GET'): Promise<number | undefined> =>
    fetch(url, { method }).then(
      async (response) => (await response.arrayBuffer()) && response.status,
      () => undefined,
    )
  // To the filer, a bucket is a folder. Making it there needs no signature.
  const ready = async (): Promise<boolean> =>
    (await answers(endpoint)) !== undefined &&
    [201, 409].includes((await answers(`http://127.0.0.1:${ports[2]}/buckets/${bucket}/`, 'POST')) ?? 0)
  let kill = async (): Promise<void> => {}

  async function start(): Promise<void> {
    const child = spawn(program, args, { cwd: directory, env: { HOME: directory, TMPDIR: directory } })
    const exited = once(child, 'exit')
    kill = async () => void (child.kill('SIGKILL') && (await exited))
    let output = ''
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => (output = (output + chunk).slice(-4000)))
    for (const deadline = Date.now() + 120_000; !(await ready()); await setTimeout(100)) {
      if (child.exitCode === null && Date.now() < deadline) continue
      await stop()
      throw new Error(`SeaweedFS did not start:\n${output}`)
    }
  }

  async function stop(): Promise<void> {
    await kill()
    rmSync(directory, { recursive: true, force: true })
  }

  await start()
  return { endpoint, bucket, writer, reader, stop, restart: () => kill().then(start) }
}
