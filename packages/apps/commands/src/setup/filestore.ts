import { dirname, resolve } from 'node:path'
import type { Filestore, FilestoreRepository } from '@hashloom/filestore'
import { HashloomError, type Repository } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { Config } from '../config/config.ts'

function switches(config: Config): { readonly files: boolean; readonly urls: boolean } {
  return {
    files: config.get('Experimental.FilestoreEnabled') === true,
    urls: config.get('Experimental.UrlstoreEnabled') === true,
  }
}

/** The repository with its references, if the configuration allows any. */
export async function addFilestore(repository: Repository, config: Config, directory: string): Promise<Repository> {
  const { files, urls } = switches(config)
  if (!files && !urls) return repository
  const { withFilestore } = await import('@hashloom/filestore')
  const root = files ? resolve(dirname(resolve(directory)), config.get<string>('Filestore.Root') ?? '') : undefined
  return withFilestore(repository, { root, urls, exclude: directory })
}

export function findFilestore({ repository }: HashloomNode): Filestore | undefined {
  return (repository as Partial<FilestoreRepository>).filestore
}

/** The error for a node that has no filestore. It starts with `problem`, which is in Kubo's words. */
export function notEnabled(problem: string, config: Config): HashloomError {
  const { files, urls } = switches(config)
  const advice =
    files || urls
      ? 'restart the daemon, which reads these settings at its start'
      : "run 'hashloom config --json Experimental.FilestoreEnabled true', or the same with UrlstoreEnabled"
  return new HashloomError('ERR_UNSUPPORTED', `${problem}; ${advice}`)
}
