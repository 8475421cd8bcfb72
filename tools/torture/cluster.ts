// Daemons on one PostgreSQL and one bucket, behind nginx.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startNginx } from '../peers/nginx.ts'
import { type Postgres, startPostgres } from '../peers/postgres.ts'
import { type Seaweed, startSeaweed } from '../peers/seaweedfs.ts'
import { type Cli, type CliDaemon, createCli } from '../testing/cli.ts'
import { freePorts } from '../testing/ports.ts'

export interface Member {
  readonly cli: Cli
  daemon: CliDaemon
  /** After it has been killed. */
  start(): Promise<void>
}

export interface Cluster {
  readonly postgres: Postgres
  readonly s3: Seaweed
  readonly members: readonly Member[]
  /** The URLs of RPC and of the pinning service, through nginx. */
  readonly api: string
  readonly pinning: string
}

export const PASSPHRASE = 'the same on every machine'

/** `defer` takes the steps that end it all. `prepare` fills the first daemon's disk, which is then moved in. */
export async function startCluster(
  { size, leaseTime }: { readonly size: number; readonly leaseTime: string },
  defer: (step: () => unknown) => void,
  prepare: (cli: Cli) => Promise<unknown>,
): Promise<Cluster> {
  const stopping = <Server extends { stop(): unknown }>(server: Server): Server => {
    defer(() => server.stop())
    return server
  }
  const [postgres, s3] = await Promise.all([startPostgres().then(stopping), startSeaweed().then(stopping)])
  const S3 = {
    Endpoint: s3.endpoint,
    Bucket: s3.bucket,
    AccessKeyID: s3.writer.accessKeyId,
    SecretAccessKey: s3.writer.secretAccessKey,
  }
  const [api, pinning, ...ports] = (await freePorts(2 + 2 * size)) as [number, number, ...number[]]
  const members: Member[] = []
  for (let index = 0; index < size; index++) {
    const cli = createCli()
    defer(() => cli.remove())
    if (index === 0) await prepare(cli)
    cli.env.HASHLOOM_PASSPHRASE = PASSPHRASE
    mkdirSync(cli.directory, { recursive: true })
    writeFileSync(
      join(cli.directory, 'config'),
      JSON.stringify({ Datastore: { Postgres: postgres.url, S3, LeaseTime: leaseTime } }),
    )
    if (index === 0) await cli.text('repo', 'move')
    const launch = (): Promise<CliDaemon> =>
      cli.daemon(`--api=127.0.0.1:${ports[index]}`, `--pinning=127.0.0.1:${ports[size + index]}`)
    const member: Member = {
      cli,
      daemon: await launch(),
      async start() {
        member.daemon = await launch()
      },
    }
    members.push(member)
  }
  defer(
    await startNginx(
      new Map([
        [api, ports.slice(0, size)],
        [pinning, ports.slice(size)],
      ]),
    ),
  )
  return { postgres, s3, members, api: `http://127.0.0.1:${api}`, pinning: `http://127.0.0.1:${pinning}` }
}
