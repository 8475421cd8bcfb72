import { existsSync } from 'node:fs'
import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { HashloomError, hasCode, type Repository } from '@hashloom/interface'
import { keptRecords } from '@hashloom/repository'
import { type Config, valueAt } from '../config/config.ts'
import { parseDuration } from '../duration.ts'

/** Beside a repository on disk that is no longer the one in use. */
export const MOVED = 'moved'

const S3_FIELDS = ['Endpoint', 'Bucket', 'Region', 'Prefix', 'AccessKeyID', 'SecretAccessKey', 'VirtualHosted']

/** The shared repository that the configuration names, as it is. */
export async function connect(config: Config): Promise<Repository> {
  const [url, s3] = [config.get<string>('Datastore.Postgres'), config.get<Record<string, unknown>>('Datastore.S3')]
  if (!url || !s3) throw new HashloomError('ERR_INVALID', 'Datastore.Postgres and Datastore.S3 must both be set')
  const unknown = Object.keys(s3).find((name) => !S3_FIELDS.some((known) => known.toLowerCase() === name.toLowerCase()))
  if (unknown !== undefined) {
    throw new HashloomError('ERR_INVALID', `Datastore.S3 has no ${unknown}; it takes ${S3_FIELDS.join(', ')}`)
  }
  if (!process.env.HASHLOOM_PASSPHRASE) {
    throw new HashloomError(
      'ERR_DENIED',
      'private keys are not stored unencrypted in PostgreSQL: set HASHLOOM_PASSPHRASE, to the same on every machine',
    )
  }
  if (config.get('Experimental.FilestoreEnabled')) {
    throw new HashloomError(
      'ERR_INVALID',
      'Experimental.FilestoreEnabled cannot be used with Datastore.Postgres, since other machines lack the files',
    )
  }
  const text = (name: string): string | undefined => (valueAt(s3, name) as string | undefined) || undefined
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = process.env
  const credentials = text('AccessKeyID')
    ? { accessKeyId: text('AccessKeyID')!, secretAccessKey: text('SecretAccessKey') ?? AWS_SECRET_ACCESS_KEY! }
    : AWS_ACCESS_KEY_ID
      ? { accessKeyId: AWS_ACCESS_KEY_ID, secretAccessKey: AWS_SECRET_ACCESS_KEY!, sessionToken: AWS_SESSION_TOKEN }
      : undefined
  const bucket = { endpoint: text('Endpoint')!, bucket: text('Bucket')!, region: text('Region'), credentials }
  const leaseTime = config.get<string>('Datastore.LeaseTime')
  const { s3Objects } = await import('@hashloom/store-s3/objects')
  const { openPostgresRepository } = await import('@hashloom/store-postgres')
  return openPostgresRepository({
    url,
    leaseTime: leaseTime ? Math.ceil(parseDuration(leaseTime, 'Datastore.LeaseTime')) : undefined,
    objects: (prefix) =>
      s3Objects({
        ...bucket,
        virtualHosted: valueAt(s3, 'VirtualHosted') === true,
        prefix: (text('Prefix') ?? '') + prefix,
      }),
  })
}

/** As `connect`, unless going on would leave data behind on the disk. */
export async function openShared(config: Config, directory: string): Promise<Repository> {
  await checkNothingLeft(directory)
  return connect(config)
}

async function checkNothingLeft(directory: string): Promise<void> {
  if (!existsSync(join(directory, 'format')) || existsSync(join(directory, MOVED))) return
  const local = await (await import('@hashloom/store-disk')).openDiskRepository(directory)
  try {
    for await (const _ of keptRecords(local.datastore)) {
      const problem = `Datastore.Postgres is set, but ${directory} has pins, files or databases of its own`
      throw new HashloomError(
        'ERR_EXISTS',
        `${problem}; run 'hashloom repo move', or give the shared store another folder`,
      )
    }
  } finally {
    await local.close()
  }
  await writeFile(join(directory, MOVED), '')
}

/** Peers cannot tell apart two daemons with one key, so each on a shared repository keeps its own beside its settings. */
export async function ownPeerKey(directory: string, generate: () => Promise<Uint8Array>): Promise<Uint8Array> {
  const path = join(directory, 'peer-key')
  await writeFile(path, await generate(), { flag: 'wx', mode: 0o600, flush: true }).catch((error) => {
    if (!hasCode(error, 'EEXIST')) throw error
  })
  return new Uint8Array(await readFile(path))
}
